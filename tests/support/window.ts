import { mkdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { findOnPath } from '../../scripts/peers.mjs';
import { start } from './cli.ts';

const SCREENSHOTS = fileURLToPath(new URL('../../test-results/', import.meta.url));

/** Starts `buslens serve` with these arguments. Adds its `url` to what `start` gives. */
export async function serve(args = [], options = {}) {
  const server = start(['serve', '--port', '0', ...args], options);
  const [url] = await server.says('stdout', /http:\S+(?=\n)/);
  return { ...server, url };
}

/**
 * Opens the built window in Chromium, for a test made by `testWith('chromium')`. That test fails if the page throws,
 * logs an error or breaks its content security policy, unless it takes the entry out of `errors`.
 */
export async function openWindow(args = [], { viewport = { width: 1280, height: 720 }, ...options } = {}) {
  const [server, browser] = await Promise.all([
    serve(args, options),
    chromium.launch({ executablePath: findOnPath('chromium'), ignoreDefaultArgs: ['--hide-scrollbars'] }),
  ]);
  const context = await browser.newContext({ viewport, permissions: ['clipboard-read', 'clipboard-write'] });
  context.setDefaultTimeout(30_000);
  const errors = [];
  context.on('weberror', (event) => errors.push(event.error().stack ?? event.error().message));
  // Chromium logs a violation of the policy as an error.
  context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  const page = await context.newPage();

  /** Writes test-results/NAME-light.png and NAME-dark.png. */
  async function screenshot(name) {
    mkdirSync(SCREENSHOTS, { recursive: true });
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: `${SCREENSHOTS}${name}-${colorScheme}.png`, animations: 'disabled' });
    }
  }

  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail' && !page.isClosed()) await screenshot('failed').catch(() => {});
    await browser.close();
    expect(errors, 'errors in the page').toEqual([]);
  });
  await page.goto(server.url);
  return { page, context, server, errors, screenshot };
}

/** Opens a file through the window's own dialog: a path, or `{ name, mimeType, buffer }`. */
export async function openFile(page, file) {
  const chooser = page.waitForEvent('filechooser');
  await page.getByRole('banner').getByRole('button', { name: 'Open a file' }).click();
  await (await chooser).setFiles(file);
}

/** Runs a command by its title, through the command palette. */
export async function runCommand(page, title) {
  await page.getByRole('button', { name: 'All commands' }).click();
  await page.getByRole('dialog').getByRole('option', { name: title }).first().click();
}
