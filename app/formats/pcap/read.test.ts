import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../../protocols/kit/errors.ts';
import { hex, pcapOf, readAll, scratchFile } from '../../../tests/support/formats.ts';
import { testWith } from '../../../tests/support/peers.ts';

const be = (value, size) => value.toString(16).padStart(size * 2, '0');
const le = (value, size) => hex(be(value, size)).reverse().toString('hex');
const sizeOf = (text) => hex(text).length;
const ETHERNET = `${'00'.repeat(12)} 0800`;

function ip(protocol, fromHost, body, fragment = 0) {
  const addresses = fromHost ? '0a000001 0a000002' : '0a000002 0a000001';
  return `4500 ${be(20 + sizeOf(body), 2)} 0001 ${be(fragment, 2)} 40 ${be(protocol, 1)} 0000 ${addresses} ${body}`;
}
const ports = (fromHost, port) => (fromHost ? `${be(port, 2)} 0840` : `0840 ${be(port, 2)}`);
const tcp = (fromHost, sequence, data, { flags = 0x18, ack = 0, port = 50000 } = {}) =>
  hex(
    `${ETHERNET} ${ip(6, fromHost, `${ports(fromHost, port)} ${be(sequence, 4)} ${be(ack, 4)} 50 ${be(flags, 1)} ffff 00000000 ${data}`)} 0000`,
  );
const udp = (data) => `${ports(true, 50000)} ${be(8 + sizeOf(data), 2)} 0000 ${data}`;
const rtac = (event, data) => hex(`${'00'.repeat(8)} ${be(event, 1)} 000000 ${data}`);

const usbmon = (phase, type, endpoint, data, { device = 5, setup = '' } = {}) =>
  hex(
    `${le(7, 8)} ${phase === 'S' ? '53' : '43'} ${be(type, 1)} ${be(endpoint, 1)} ${be(device, 1)} 0100 ${setup ? '00' : '2d'} 00 ${'00'.repeat(16)} ${le(sizeOf(data), 4).repeat(2)} ${setup || '00'.repeat(8)} ${'00'.repeat(16)} ${data}`,
  );
const usbPcap = (completed, type, endpoint, data, stage = '') =>
  hex(
    `${le(stage ? 28 : 27, 2)} ${le(7, 8)} 00000000 0900 0${completed} 0100 0500 ${be(endpoint, 1)} ${be(type, 1)} ${le(sizeOf(data), 4)} ${stage} ${data}`,
  );

const RTAC = pcapOf(250, [rtac(1, '0103'), rtac(0, ''), rtac(2, '0104'), rtac(10, '')]);
const RTAC_LINES = ['0 tx 01 03', '2 rx 01 04', '3 rx The receiver overflowed'];

test('RTAC serial gives directions and losses', async () => {
  expect(await readAll(RTAC)).toMatchObject({
    lines: RTAC_LINES,
    info: { directed: true, startedAt: 1.7e12 },
    warnings: [],
  });
  expect((await readAll(RTAC, { swap: true })).lines[0]).toBe('0 rx 01 03');
});

test('a user link type has no direction until one is given', async () => {
  const file = pcapOf(147, [hex('01')]);
  expect(await readAll(file)).toMatchObject({ lines: ['0 rx 01'], info: { directed: false } });
  expect(await readAll(file, { dir: 'tx' })).toMatchObject({ lines: ['0 tx 01'], info: { directed: true } });
});

test('a big-endian file with nanoseconds', async () => {
  const file = hex(
    'a1b23c4d 00020004 00000000 00000000 0000ffff 00000093' +
      '00000001 00000000 00000001 00000001 aa' +
      '00000001 00000005 00000001 00000001 bb',
  );
  expect((await readAll(file)).lines).toEqual(['0 rx AA', '5e-9 rx BB']);
});

testWith('tshark')("reads Wireshark's rewritings, with their comments", async () => {
  const edit = (...flags) => execFileSync('editcap', [...flags, scratchFile(RTAC), '-']);
  expect((await readAll(edit('-F', 'nsecpcap'))).lines).toEqual(RTAC_LINES);
  expect(await readAll(edit('-F', 'pcapng', '-a', '3:odd'))).toMatchObject({
    lines: RTAC_LINES,
    annotations: [{ dir: 'rx', offset: 0, comment: 'odd' }],
  });
  expect((await readAll(edit('-s', '13'))).warnings[0]).toMatch(/^Packet 1 lacks its last/);
});

testWith('tshark')("reads text2pcap's TCP and UDP, over both versions of IP", async () => {
  for (const flags of ['-T 50000,2112', '-u 50000,2112', '-6 fe80::1,fe80::2 -T 50000,2112']) {
    const input = 'I 000000 01 02\nO 000000 03\nI 000000 04\n';
    const file = execFileSync('text2pcap', ['-q', '-D', ...flags.split(' '), scratchFile(input), '-'], {
      stdio: 'pipe',
    });
    const { lines, warnings } = await readAll(file);
    expect([lines.map((line) => line.replace(/^\S+ /, '')), warnings]).toEqual([['tx 01 02', 'rx 03', 'tx 04'], []]);
  }
});

test('TCP comes in order and once, across the wrap of its numbers', async () => {
  const file = pcapOf(1, [
    tcp(true, 0xfffffffd, '', { flags: 0x02 }),
    tcp(true, 1, '0405'),
    tcp(true, 0xfffffffe, '0102'),
    tcp(true, 0xfffffffe, '0102'),
    tcp(true, 0xffffffff, '0203'),
    tcp(false, 9, 'aa', { ack: 3 }),
  ]);
  expect(await readAll(file)).toMatchObject({
    lines: ['2 tx 01 02', '4 tx 03', '4 tx 04 05', '5 rx AA'],
    warnings: [],
  });
});

test('a TCP segment that was never captured is a gap, before the reply to it', async () => {
  const { lines, warnings } = await readAll(
    pcapOf(1, [tcp(true, 1, '01'), tcp(true, 4, '04'), tcp(false, 9, 'aa', { ack: 5 })]),
  );
  expect(lines).toEqual(['0 tx 01', '1 tx 2 bytes not captured', '1 tx 04', '2 rx AA']);
  expect(warnings).toEqual([expect.stringContaining('before packet 2')]);
});

test('among several conversations, the user picks', async () => {
  const file = pcapOf(1, [tcp(false, 1, '01'), tcp(true, 1, '0202', { port: 50001 })]);
  await expect(readAll(file)).rejects.toThrow('2. TCP 10.0.0.1:50001 to 10.0.0.2:2112, 2 bytes');
  await expect(readAll(file, { conversation: '3' })).rejects.toThrow('no conversation "3"');
  expect((await readAll(file, { conversation: '2' })).lines).toEqual(['1 tx 02 02']);
  expect((await readAll(file, { conversation: 'tcp:10.0.0.1:50000-10.0.0.2:2112' })).lines).toEqual(['0 rx 01']);
  expect((await readAll(file, { conversation: 'all' })).lines).toHaveLength(2);
});

test.each([
  [0, '02000000'],
  [1, `${'00'.repeat(12)} 8100 0005 0800`],
  [101, ''],
  [113, `${'00'.repeat(14)} 0800`],
  [276, `0800 ${'00'.repeat(18)}`],
])('UDP over link type %i, whole and in fragments', async (type, header) => {
  const packets = [ip(17, true, udp('01')), ip(17, true, '0203', 1), ip(17, true, udp('0203').slice(0, -4), 0x2000)];
  const file = pcapOf(
    type,
    packets.map((packet) => hex(header + packet)),
  );
  expect(await readAll(file)).toMatchObject({ lines: ['0 tx 01', '2 tx 02 03'], warnings: [] });
});

const USBMON = pcapOf(220, [
  usbmon('S', 1, 0x01, '0102'),
  usbmon('C', 1, 0x01, ''),
  usbmon('S', 1, 0x81, ''),
  usbmon('C', 1, 0x81, '03'),
  usbmon('S', 2, 0x00, '04', { setup: '2109000200000100' }),
  usbmon('S', 2, 0x00, '99', { setup: '2120000000000100' }),
]);
const USBPCAP = pcapOf(249, [
  usbPcap(0, 1, 0x01, '0102'),
  usbPcap(1, 1, 0x01, ''),
  usbPcap(0, 1, 0x81, ''),
  usbPcap(1, 1, 0x81, '03'),
  usbPcap(0, 2, 0x00, '2109000200000100 04', '00'),
]);

test.each([USBMON, USBPCAP].map((file) => [file]))(
  'USB gives HID reports, by interrupt and by control (%#)',
  async (file) => {
    expect(await readAll(file)).toMatchObject({
      conversation: 'usb:1.5:interrupt',
      lines: ['0 tx 01 02', '3 rx 03', '4 tx 04'],
    });
    expect((await readAll(file, { conversation: 'usb:1.5:0x81' })).lines).toEqual(['3 rx 03']);
  },
);

testWith('tshark')('tshark agrees on the USB samples', () => {
  for (const file of [USBMON, USBPCAP]) {
    const flags = '-Y frame.number==4 -T fields -e usb.src -e usb.capdata'.split(' ');
    expect(String(execFileSync('tshark', ['-r', scratchFile(file), ...flags], { stdio: 'pipe' }))).toBe('1.5.1\t03\n');
  }
});

test("an FTDI chip's status bytes are taken out, unless the device says that it is another's", async () => {
  const data = [usbmon('C', 3, 0x81, '0160'), usbmon('C', 3, 0x81, `0160 ${'aa'.repeat(62)} 0160 bb`)];
  expect(await readAll(pcapOf(220, data))).toMatchObject({
    lines: [`1 rx ${'AA '.repeat(62)}BB`],
    warnings: [expect.stringContaining('FTDI')],
  });
  const descriptor = [
    usbmon('S', 2, 0x80, '', { setup: '8006000100001200' }),
    usbmon('C', 2, 0x80, '1201000200000040 4123 4300 000101020301'),
  ];
  const other = await readAll(pcapOf(220, [...descriptor, ...data]));
  expect([other.lines[0], other.conversations[0].label]).toEqual([
    '2 rx 01 60',
    'USB device 1.5 (2341:0043), bulk transfers',
  ]);
});

test('an unknown link type is named', async () => {
  expect((await readAll(pcapOf(105, [hex('01')]))).warnings).toEqual([expect.stringContaining('link type 105')]);
});

test('a damaged capture never gives more than a warning or a clear error', async () => {
  const files = [
    RTAC,
    USBMON,
    USBPCAP,
    pcapOf(1, [tcp(true, 1, '01'), tcp(true, 4, '04')]),
    pcapOf(252, [hex('000c0004 64617461 00000000 01')]),
  ];
  const check = async (file, changes) => {
    const damaged = Buffer.from(file);
    for (const [at, byte] of changes) damaged[at % damaged.length] = byte;
    const result = await readAll(damaged).catch((error) => error);
    if (result instanceof Error) expect(result).toBeInstanceOf(UserError);
  };
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  await fc.assert(fc.asyncProperty(fc.constantFrom(...files), changes, check), { seed: 1, numRuns: 3000 });
});
