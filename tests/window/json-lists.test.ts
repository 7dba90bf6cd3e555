import { expect } from 'vitest';
import { testWith } from '../support/peers.ts';
import { openWindow, packetRow, startCapture } from '../support/window.ts';

testWith('chromium')('an item is added to a JSON array in the composer, and sent', async () => {
  const { page, screenshot } = await openWindow();
  await startCapture(page, 'sim://isadore-www', 'isadore-www');
  await page.getByRole('button', { name: 'Add to Data' }).click();
  const added = page.getByRole('group', { name: 'Datum 1' });
  for (const [label, typed] of Object.entries({ 'Sensor ID': '7', Value: '21.5' })) {
    await added.getByRole('checkbox', { name: `Include ${label}`, exact: true }).click();
    await added.getByRole('textbox', { name: label, exact: true }).fill(typed);
  }
  await page.getByRole('button', { name: 'Send', exact: true }).click();
  await expect.poll(() => packetRow(page, 1).textContent()).toContain('(sensor 11: 76.8, sensor 7: 21.5)');
  await screenshot('json-lists');
});
