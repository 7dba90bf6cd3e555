import { expect, test } from 'vitest';
import { buslens } from '../support/cli.ts';

const FRAMES = ['01 03 00 00 00 01 84 0A', '11 03 00 6B 00 03 76 87', '01 04 02 FF FF B8 80'];
const found = async (args, input = '') =>
  JSON.parse((await buslens(['checksum', ...args, '--json'], { input })).stdout);
const spelled = (spell) => FRAMES.map((frame, i) => spell(frame.split(' '), i)).join('\r\n');

test.each([
  ['spaced', spelled((bytes) => bytes.join(' '))],
  ['run together', spelled((bytes) => bytes.join('').toLowerCase())],
  ['with colons', spelled((bytes) => bytes.join(':'))],
  ['as C', spelled((bytes) => `{ 0x${bytes.join(', 0x')} },`)],
  ['as Python', spelled((bytes) => `b'\\x${bytes.join('\\x')}'`)],
  ['as a text log', spelled((bytes, i) => `${i}.5 tx ${bytes.join(' ')}`)],
  ['in UTF-16', Buffer.from(`\ufeff${FRAMES.join('\r\n\r\n')}`, 'utf16le')],
])('reads frames %s', async (_, input) => {
  expect(await found(['-'], input)).toMatchObject([{ algorithm: 'CRC-16/MODBUS', byteOrder: 'little', matched: 3 }]);
});

test('reads the lines of a text protocol', async () => {
  const input = ':1103006B00037E\n:010300000001FB\n:F7031389000A60\n:0401000A000DE4\n';
  expect(await found(['-'], input)).toMatchObject([{ algorithm: 'LRC-8', encoding: 'hex-frame' }]);
});

test('takes the rows of a capture, without their escapes', async () => {
  const [best] = await found(['fixtures/captures/jetcat.log', '-p', 'jetcat']);
  expect(best).toMatchObject({ algorithm: 'CRC-16/KERMIT', byteOrder: 'big', confidence: 'certain' });
});

test('says it in words, with the line for a plugin', async () => {
  const { stdout } = await buslens(['checksum', '-'], { input: FRAMES.join('\n') });
  expect(stdout).toContain(
    'CRC-16/MODBUS  (certain)\n  The last 2 bytes, low byte first, over all the bytes before it.',
  );
  expect(stdout).toContain("checksum(CRC['CRC-16/MODBUS'], u16le())");
});

test('finding nothing is no failure, but bytes without frames are wrong usage', async () => {
  const none = await buslens(['checksum', '-', '--json'], { input: '12 9A 44 C1 07\n5B E0 31 88 F2\n' });
  expect(none).toMatchObject({ code: 0, stdout: '[]\n', stderr: expect.stringContaining('Give four or more') });
  const raw = await buslens(['checksum', '-'], { input: Buffer.from('0103000000018400', 'hex') });
  expect(raw).toMatchObject({ code: 2, stderr: expect.stringContaining('one a line') });
});
