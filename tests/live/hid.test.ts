// The real node-hid and usb libraries, with a device that umockdev emulates.
import { expect, test } from 'vitest';
import { fromHex, fromLatin1, toHex } from '../../protocols/kit/bytes.ts';
import { buslens, jsonLines, scratch, start } from '../support/cli.ts';
import { testWith } from '../support/peers.ts';
import { portNumber, udpSocket } from '../support/sockets.ts';
import { withHidDevice } from '../support/umockdev.ts';

const emulated = testWith('umockdev-run');
const LIGHT = { vendor: '27bb', product: '3bcd', name: 'Desk light' };
const KEEP_ALIVE = fromHex(`8F ${'00 '.repeat(58)} FF FF FF 03 8C`);
const IDENTITY = fromLatin1('0001PLENOM0000010000000000000000'.padEnd(64, '0'));

/** Sends one report to the device through a bridge, and returns the rows and what came back. */
async function exchange(dialogue, bytes, flags = []) {
  const args = ['bridge', 'udp-listen://:0', 'hid://27bb:3bcd', '--json', '--frames', '2', '--seconds', '60', ...flags];
  const { says, done } = start(args, { under: withHidDevice(LIGHT, dialogue) });
  const [line] = await says('stderr', /listening.*\n/);
  const host = await udpSocket();
  host.send(toHex(bytes), portNumber(line));
  const { code, stdout, stderr } = await done;
  expect(code, stderr).toBe(0);
  await expect.poll(() => host.datagrams).toHaveLength(1);
  return { rows: jsonLines(stdout), reply: host.datagrams[0].hex };
}

emulated('a Kuando report is written behind report id 0, and its reply is read', async () => {
  const { rows, reply } = await exchange(
    [
      ['w', [0, ...KEEP_ALIVE]],
      ['r', IDENTITY],
    ],
    KEEP_ALIVE,
  );
  expect(reply).toBe(toHex(IDENTITY));
  expect(rows).toMatchObject([
    { protocol: 'kuando', dir: 'tx', status: 'ok', hex: toHex(KEEP_ALIVE) },
    { protocol: 'kuando', dir: 'rx', status: 'ok', hex: reply },
  ]);
});

emulated('a numbered report gains its id and padding, and the reply loses its id', async () => {
  const flags = ['-p', 'raw', '--report-id', '5', '--report-size', '4'];
  const { reply } = await exchange(
    [
      ['w', [5, 0x41, 0, 0, 0]],
      ['r', [5, 0x42, 0x43]],
    ],
    [0x41],
    flags,
  );
  expect(reply).toBe('42 43');
});

emulated('a light is listed by both libraries, and recognised', async () => {
  const under = withHidDevice(LIGHT);
  const ports = JSON.parse((await buslens(['ports', '--json'], { under })).stdout);
  expect(ports.filter(({ kind }) => kind !== 'serial')).toMatchObject([
    { port: 'hid://27bb:3bcd', description: 'Bench Desk light', protocol: 'kuando' },
    { port: 'usb://27bb:3bcd', vendorId: 0x27bb, productId: 0x3bcd },
  ]);
  expect((await buslens(['ports'], { under })).stdout).toMatch(/hid:\/\/27bb:3bcd +Bench Desk light .* -p kuando/);
});

emulated('a device that cannot be opened gets its udev rule, and a missing one is called missing', async () => {
  const under = withHidDevice(LIGHT);
  const denied = await buslens(['capture', 'hid://27bb:3bcd', '--seconds', '1'], { under });
  expect(denied.code).toBe(1);
  expect(denied.stderr).toContain('KERNEL=="hidraw*", ATTRS{idVendor}=="27bb", ATTRS{idProduct}=="3bcd"');
  expect((await buslens(['capture', 'hid://27bb:0001'], { under })).stderr).toMatch(/no such device/);
});

test.runIf(process.platform === 'linux')('without udevadm, listing says why and still succeeds', async () => {
  const { code, stdout, stderr } = await buslens(['ports', '--json'], { env: { PATH: scratch() } });
  expect([code, JSON.parse(stdout).filter(({ kind }) => kind === 'serial')]).toEqual([0, []]);
  expect(stderr).toMatch(/cannot list serial ports.*udevadm/);
});
