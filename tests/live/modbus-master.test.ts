// mbpoll, an independent Modbus master, against the simulated device.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { jsonLines, start } from '../support/cli.ts';
import { testWith } from '../support/peers.ts';
import { cable } from '../support/pty.ts';
import { portNumber } from '../support/sockets.ts';

const withMaster = testWith('socat', 'mbpoll');

async function writeAndReadBack(path) {
  const mbpoll = (...args) =>
    promisify(execFile)('mbpoll', ['-m', 'rtu', '-P', 'none', '-o', '10', '-1', '-r', '8', ...args]);
  expect((await mbpoll(path, '1234')).stdout).toContain('Written 1 references');
  expect((await mbpoll('-c', '2', path)).stdout).toMatch(/\[8\]:\s+1234\s+\[9\]:\s+0\s/);
}

async function listening(...args) {
  const run = start(args);
  await run.says('stderr', /listening.*\n/);
  return run;
}

withMaster('mbpoll writes a register of the simulated device and reads it back', async () => {
  const { a, b } = await cable();
  const { child, done } = await listening('simulate', 'modbus-rtu', a);
  await writeAndReadBack(b);
  child.kill('SIGINT');
  expect((await done).code).toBe(0);
});

const devices = {
  async 'a serial port'() {
    const { a, b } = await cable();
    await listening('simulate', 'modbus-rtu', a);
    return b;
  },
  async TCP() {
    const { output } = await listening('simulate', 'modbus-rtu', 'tcp-listen://:0');
    return `tcp://127.0.0.1:${portNumber(output.stderr)}`;
  },
  'sim://': async () => 'sim://modbus-rtu',
};

for (const [name, device] of Object.entries(devices)) {
  withMaster(`mbpoll reaches the device on ${name} through the bridge, which shows both sides`, async () => {
    const { a, b } = await cable();
    const { done } = await listening('bridge', a, await device(), '-p', 'modbus-rtu', '--json', '--frames', '4');
    await writeAndReadBack(b);
    const { code, stdout } = await done;
    expect(code).toBe(0);
    expect(jsonLines(stdout)).toMatchObject([
      { dir: 'tx', status: 'ok', values: { address: 7, value: 1234 } },
      { dir: 'rx', status: 'ok', replyTo: 1 },
      { dir: 'tx', status: 'ok', values: { start: 7, quantity: 2 } },
      { dir: 'rx', status: 'ok', replyTo: 3, values: { registers: [1234, 0] } },
    ]);
  });
}
