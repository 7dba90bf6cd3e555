import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, buslens, scratch } from '../support/cli.ts';
import { READ } from '../support/modbus-traffic.ts';

const DECODE = ['decode', '-p', 'modbus-rtu', '--hex', READ];

test('decode starts from the bytecode that the build left', () => {
  const report = `const { loaded } = require(process.argv[1]);
    process.on('exit', () => console.log(...new Set([...loaded.values()].map(({ script }) => script.cachedDataRejected))));`;
  const preload = join(scratch(), 'report.cjs');
  writeFileSync(preload, report);
  expect(String(execFileSync(process.execPath, ['-r', preload, BIN, ...DECODE]))).toMatch(/Start 107.*\nfalse\n$/);
});

test.each([
  ['missing', (path) => rmSync(path)],
  ['cut short', (path) => writeFileSync(path, readFileSync(path).subarray(0, 100))],
  // The second word of the header is a hash of V8's version.
  ["another V8's", (path) => writeFileSync(path, readFileSync(path).fill(1, 4, 8))],
])('it runs as well with bytecode that is %s', async (_, spoil) => {
  const folder = scratch();
  cpSync(dirname(BIN), folder, { recursive: true });
  for (const name of readdirSync(folder)) if (name.endsWith('.v8')) spoil(join(folder, name));
  const result = await buslens(DECODE, { bin: join(folder, 'buslens.cjs') });
  expect(result).toEqual({ code: 0, stdout: expect.stringContaining('Start 107'), stderr: '' });
});
