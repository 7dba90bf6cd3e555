import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { scratch } from '../support/cli.ts';
import { testWith } from '../support/peers.ts';
import { cable, farEnd } from '../support/pty.ts';
import {
  expectText,
  openWindow,
  packetList,
  packetRow,
  rowsInSight,
  startCapture,
  statusBar,
} from '../support/window.ts';

// From the Modbus specification: Read Exception Status of unit 17 with its reply, and a longer request.
const SHORT_PAIR = Buffer.from('11074C2211076DE218', 'hex');
const REQUEST = Buffer.from('1103006B00037687', 'hex');
const times = (count, bytes) => Buffer.alloc(count * bytes.length, bytes);

const firstInSight = async (page) => (await rowsInSight(page))[0];
const lastInSight = async (page) => (await rowsInSight(page)).at(-1);
const rowCount = async (page) =>
  Number(/([\d,]+) rows?/.exec(await statusBar(page).innerText())[1].replaceAll(',', ''));

testWith('chromium', 'socat')('the list follows the tail, holds still once scrolled, and follows again', async () => {
  const [line, { page, screenshot }] = await Promise.all([cable(), openWindow()]);
  const device = await farEnd(line.b);
  await startCapture(page, line.a, 'modbus-rtu');
  await device.write(times(300, REQUEST));
  await expect.poll(() => lastInSight(page)).toBe(300);

  const stream = setInterval(() => device.write(times(5, REQUEST)), 20);
  onTestFinished(() => clearInterval(stream));
  await expect.poll(() => lastInSight(page)).toBeGreaterThan(500);
  await packetList(page).hover();
  await page.mouse.wheel(0, -220);
  await page.getByRole('button', { name: 'Follow' }).waitFor();
  const moreRows = async () => expect.poll(() => rowCount(page)).toBeGreaterThan((await rowCount(page)) + 200);
  await moreRows();
  const held = await rowsInSight(page);
  await moreRows();
  expect(await rowsInSight(page)).toEqual(held);
  expect(held).toEqual(held.map((_, i) => held[0] + i));
  await screenshot('held');

  const newest = await rowCount(page);
  await page.getByRole('button', { name: 'Follow' }).click();
  await expect.poll(() => lastInSight(page)).toBeGreaterThan(newest + 200);
});

testWith('chromium')(
  'rows past the height that a browser allows can each be reached',
  async () => {
    // Two million rows of 22 pixels are more than Chromium's 33 million pixels.
    const file = join(scratch(), 'long.bin');
    writeFileSync(file, times(1_000_000, SHORT_PAIR));
    const { page, screenshot } = await openWindow([file, '-p', 'modbus-rtu']);
    await page.getByRole('heading', { name: 'Row 1' }).waitFor();
    await expect.poll(() => rowCount(page), { timeout: 70_000 }).toBe(2_000_000);
    expect(await firstInSight(page)).toBe(1);

    await packetList(page).press('End');
    await page.getByRole('heading', { name: 'Row 2000000' }).waitFor();
    await expect.poll(() => lastInSight(page)).toBe(2_000_000);
    await expectText(packetRow(page, 2_000_000)).toContain('↑ 1999999');
    const top = await firstInSight(page);
    await packetList(page).hover();
    await page.mouse.wheel(0, -110);
    await expect.poll(() => firstInSight(page)).toBe(top - 5);
    for (let i = 0; i < 30; i++) await page.keyboard.press('ArrowUp');
    await page.getByRole('heading', { name: 'Row 1999970' }).waitFor();
    await expect.poll(() => rowsInSight(page)).toContain(1_999_970);
    await screenshot('long');
    const bar = await page.locator('.scroll-bar').boundingBox();
    await page.mouse.click(bar.x + 5, bar.y + bar.height / 2);
    await expect.poll(async () => Math.round((await firstInSight(page)) / 1e5)).toBe(10);
    await page.keyboard.press('Home');
    await expect.poll(() => firstInSight(page)).toBe(1);
  },
  180_000,
);

testWith('chromium', 'socat')('a bridge forwards both ways and shows both sides', async () => {
  const [toHost, toDevice, { page, screenshot }] = await Promise.all([cable(), cable(), openWindow()]);
  const [host, device] = await Promise.all([farEnd(toHost.b), farEnd(toDevice.b)]);
  await startCapture(page, [toHost.a, toDevice.a], 'modbus-rtu', 'bridge');
  await host.write('11 07 4C 22');
  await expect.poll(device.received).toBe('11 07 4C 22');
  await device.write('11 07 6D E2 18');
  await expect.poll(host.received).toBe('11 07 6D E2 18');
  await expectText(packetRow(page, 1)).toMatch(/tx[\s\S]*↓ 2/);

  // The same two ports as taps: the capture goes on, and nothing is forwarded.
  await page.getByRole('button', { name: /^Source/ }).click();
  await page.getByRole('dialog').getByLabel('Mode').selectOption('taps');
  await screenshot('source');
  await page.getByRole('button', { name: 'Apply' }).click();
  await page.getByRole('group', { name: 'Capture' }).getByText('Listen only').waitFor();
  await expectText(statusBar(page)).toContain('Capturing');
  await host.write('11 07 4C 22');
  await expectText(packetRow(page, 3)).toMatch(/tx[\s\S]*gap/);
  expect(device.received()).toBe('11 07 4C 22');
});
