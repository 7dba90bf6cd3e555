import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { _electron } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { installedElectron } from '../../main/desktop/launch.ts';
import { BIN, ROOT, scratch } from '../support/cli.ts';
import { packetRow } from '../support/window.ts';

const { DISPLAY, WAYLAND_DISPLAY, BUSLENS_REQUIRE_ELECTRON } = process.env;
const linux = process.platform === 'linux';

test('real Electron shows a capture, takes a file from a second instance, and quits', async ({ skip }) => {
  const executablePath = installedElectron();
  if (!executablePath || (linux && !DISPLAY && !WAYLAND_DISPLAY)) {
    const reason = executablePath ? 'needs a display' : 'needs the Electron binary (npx install-electron)';
    if (BUSLENS_REQUIRE_ELECTRON) throw new Error(`This test ${reason}.`);
    process.stderr.write(`skipped: the launch of real Electron ${reason}\n`);
    skip(reason);
  }

  const env = { ...process.env, BUSLENS_HOME: scratch() };
  delete env.ELECTRON_RUN_AS_NODE;
  const args = [join(dirname(BIN), 'desktop.js'), ...(linux ? ['--no-sandbox'] : [])];
  const cwd = join(ROOT, 'fixtures');
  const app = await _electron.launch({ executablePath, args: [...args, 'captures/esp3.log'], cwd, env });
  const first = app.process();
  onTestFinished(() => void first.kill('SIGKILL'));
  const page = await app.firstWindow();
  await packetRow(page, 1).waitFor();
  expect(await page.evaluate(() => [location.href, typeof require])).toEqual(['app://buslens/', 'undefined']);

  const second = spawn(executablePath, [...args, 'maps/sampler-v17.map'], { cwd, env, stdio: 'ignore' });
  onTestFinished(() => void second.kill('SIGKILL'));
  expect((await once(second, 'exit'))[0]).toBe(0);
  await page.getByRole('tab', { name: 'sampler-v17.map', selected: true }).waitFor();

  await app.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById('view.commands').click());
  await page.getByRole('dialog', { name: 'Commands' }).waitFor();

  await app.close();
  expect(existsSync(join(env.BUSLENS_HOME, 'window.json'))).toBe(true);
});
