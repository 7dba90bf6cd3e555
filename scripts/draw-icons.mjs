// Makes packaging/icons from renderer/icon.svg: node scripts/draw-icons.mjs
import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { findOnPath } from './peers.mjs';
import { root } from './setup.mjs';

const svg = readFileSync(`${root}renderer/icon.svg`, 'utf8');
const browser = await chromium.launch({ executablePath: findOnPath('chromium') });
const page = await browser.newPage();

async function draw(name, size, margin = 0) {
  await page.setViewportSize({ width: size, height: size });
  await page.setContent(`<style>body { margin: ${margin}px } svg { display: block }</style>${svg}`);
  await page.screenshot({ path: `${root}packaging/${name}.png`, omitBackground: true });
}

for (const size of [16, 24, 32, 48, 64, 128, 256, 512]) await draw(`icons/${size}x${size}`, size);
// Icons in the Dock leave a tenth free on each side.
await draw('icon-mac', 1024, 100);
await browser.close();
