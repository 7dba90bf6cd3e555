import { expect, test } from 'vitest';
import { deviceError, loadNative, serialError } from './cures.ts';

const ids = { vendorId: 0x04d8, productId: 0xf848 };

test.each([
  ['linux', 'Error: Permission denied, cannot open /dev/ttyUSB0', /dialout.*log in again/],
  ['linux', 'Error: Device or resource busy, cannot open /dev/ttyUSB0', /busy/],
  ['win32', 'Opening COM3: Access denied', /busy/],
  ['win32', 'Opening COM3: File not found', /no such port/],
  ['darwin', 'Error: Invalid argument setting custom baud rate of 250000', /Invalid argument.*another baud rate/],
])('serial on %s: %s', (platform, said, cure) => {
  expect(serialError('P', new Error(said), platform).message).toMatch(cure);
});

test.each([
  ['linux', 'hid', 'cannot open device with path /dev/hidraw0', 'KERNEL=="hidraw*", ATTRS{idVendor}=="04d8"'],
  ['linux', 'usb', 'open error: permission denied', '"usb", ATTRS{idVendor}=="04d8", ATTRS{idProduct}=="f848"'],
  ['linux', 'usb', 'claimInterface error: interface is busy', 'Close the program'],
  ['win32', 'usb', 'claimInterface error: incompatible driver', 'WinUSB'],
])('%s, %s: %s', (platform, kind, said, cure) => {
  expect(deviceError({ kind, ...ids }, new Error(said), platform).message).toContain(cure);
});

test('a library that does not load is named', async () => {
  const broken = () => Promise.reject(new Error('No native build was found\n  stack'));
  await expect(loadNative('usb', broken)).rejects.toThrow('The usb library did not load (No native build was found).');
});
