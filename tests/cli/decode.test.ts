import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, buslens, jsonLines, scratch } from '../support/cli.ts';

const LOG = '0.000 tx 01 03 00 63 00 01 74 14\n0.012 rx 01 03 02 02 01 78 E4\n';
const MODBUS = ['-p', 'modbus-rtu'];

test('decode prints a text log as rows, and encode builds them again', async () => {
  const rows = jsonLines((await buslens(['decode', '-', ...MODBUS, '--json'], { input: LOG })).stdout);
  expect(rows[1]).toMatchObject({
    n: 2,
    time: 0.012,
    dir: 'rx',
    protocol: 'modbus-rtu',
    status: 'ok',
    replyTo: 1,
    values: { unit: 1, registers: [513] },
  });
  const input = rows.map(({ dir, message, values }) => `${JSON.stringify({ dir, message, values })}\r\n`).join('');
  expect((await buslens(['encode', ...MODBUS, '--stdin'], { input })).stdout).toBe(
    '01 03 00 63 00 01 74 14\n01 03 02 02 01 78 E4\n',
  );
});

test('decode filters, counts, and prints trees and tables', async () => {
  const decode = async (...flags) => (await buslens(['decode', '-', ...MODBUS, ...flags], { input: LOG })).stdout;
  expect(await decode('-Y', 'dir == rx', '--count')).toBe('1\n');
  expect(await decode('--tree')).toMatch(/3-4 +Register 99: 513/);
  expect(await decode('--csv', '--fields', 'time,function,register')).toBe(
    'time,function,register\n0,Read Holding Registers,\n0.012,Read Holding Registers,513\n',
  );
});

test("a device's text is no formula in a CSV and no escape in a terminal", async () => {
  const hex = (
    await buslens(['encode', ...MODBUS, 'Read Device Identification response', 'objects.0.text==1+"A"\x1b[2J\x9b'])
  ).stdout;
  const decode = async (...flags) => (await buslens(['decode', ...MODBUS, '--hex', hex, ...flags])).stdout;
  expect(await decode('--fields', 'text')).toBe('text\n"\'=1+""A""\\x1B[2J\\x9B"\n');
  for (const style of ['--tree', '--json', '--csv'])
    expect((await decode(style)).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

test.each([
  [['decode', '--hex', '00', '-p', 'modbus-rt'], 2, /Did you mean "modbus-rtu"/],
  [['decode', '--hex', '0', ...MODBUS], 2, /two digits/],
  [['decode', '--hex', '00', ...MODBUS, '-o', 'singleTap=maybe'], 2, /auto, true, false/],
  [['decode', '--hex', '00', ...MODBUS, '-Y', 'unit == 1 && untt'], 2, /\n {15}\^{4}\n/],
  [['decode', 'no-such-file', ...MODBUS], 1, /no-such-file/],
  [['encode', ...MODBUS, 'Read Cols'], 2, /Did you mean "Read Coils"/],
  [['encode', ...MODBUS, 'Read Coils', 'quantity=2001'], 2, /quantity must be 1 to 2000/],
  [['encode', ...MODBUS, 'Read Coils', '__proto__.x=1'], 2, /names no field/],
  [['protocols', '--jsn'], 2, /--json/],
])('%j fails in plain words', async (args, code, message) => {
  const result = await buslens(args);
  expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/\n\s+at /);
});

test('protocols describes messages and fields', async () => {
  expect(JSON.parse((await buslens(['protocols', '--json'])).stdout).map(({ id }) => id)).toContain('raw');
  expect((await buslens(['protocols', 'modbus-rtu'])).stdout).toMatch(/quantity +1 to 2000/);
});

test.skipIf(process.platform === 'win32')('a closed pipe ends quietly', () => {
  const file = join(scratch(), 'long.log');
  writeFileSync(file, LOG.repeat(20_000));
  const script = 'set -o pipefail; "$0" "$1" decode "$2" -p modbus-rtu | head -1';
  expect(spawnSync('bash', ['-c', script, process.execPath, BIN, file], { encoding: 'utf8' })).toMatchObject({
    status: 0,
    stderr: '',
  });
});
