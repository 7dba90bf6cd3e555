import { expect, test } from 'vitest';
import { UsageError } from '../../protocols/kit/errors.ts';
import { formatPort, parsePort } from './address.ts';
import { formatLine, lineSettings } from './settings.ts';

test.each([
  ['/dev/ttyUSB0', { kind: 'serial', path: '/dev/ttyUSB0' }],
  ['COM3', { kind: 'serial', path: 'COM3' }],
  ['/dev/serial/by-path/pci-0000:00:14.0', { kind: 'serial', path: '/dev/serial/by-path/pci-0000:00:14.0' }],
  ['tcp://sensor.lan:2122', { kind: 'tcp', host: 'sensor.lan', port: 2122 }],
  ['udp-listen://[::1]:0', { kind: 'udp-listen', host: '::1', port: 0 }],
  ['hid://27bb:3bcd', { kind: 'hid', vendorId: 0x27bb, productId: 0x3bcd }],
  ['usb://0001:00ff/A 7', { kind: 'usb', vendorId: 1, productId: 255, serialNumber: 'A 7' }],
  ['sim://modbus-rtu', { kind: 'sim', protocol: 'modbus-rtu' }],
])('%s is read and written back', (spelling, address) => {
  expect(parsePort(spelling)).toEqual(address);
  expect(formatPort(address)).toBe(spelling);
});

test.each([
  [' TCP://box:1/ ', 'tcp://box:1'],
  ['tcp://box', 'tcp://box:2122'],
  ['tcp-listen://:5000', 'tcp-listen://127.0.0.1:5000'],
  ['udp-listen://5000', 'udp-listen://127.0.0.1:5000'],
  ['hid://0x27BB:0x3BCD', 'hid://27bb:3bcd'],
  ['COM3:', 'COM3:'],
])('%s means %s', (typed, meant) => expect(formatPort(parsePort(typed, { tcpPort: 2122 }))).toBe(meant));

test.each([
  ['', /Name a port/],
  ['tpc://box:1', /Did you mean "tcp"/],
  ['localhost:502', /tcp:\/\/HOST:PORT/],
  ['udp://box', /needs a host and a port/],
  ['tcp://:80', /needs a host and a port/],
  ['tcp://box:70000', /1 to 65535/],
  ['hid://light', /ids in hex/],
  ['sim://', /sim:\/\/ID/],
])('"%s" is refused', (spelling, why) => {
  expect(() => parsePort(spelling)).toThrow(why);
  expect(() => parsePort(spelling)).toThrow(UsageError);
});

test("line settings are the user's, then the protocol's, then 9600 8N1", () => {
  expect(formatLine(lineSettings())).toBe('9600 8N1');
  expect(formatLine(lineSettings({ baud: 250000 }, { serial: { baud: 19200, parity: 'even' } }))).toBe('250000 8E1');
});
