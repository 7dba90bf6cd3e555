import { expect, test } from 'vitest';
import { buslens, jsonLines, scratchFile, start } from '../support/cli.ts';
import { BENCH_LOG, LATER_REPLY, READ, READ_REPLY, WRITE } from '../support/modbus-traffic.ts';
import { portNumber, tcpClient, tcpServer } from '../support/sockets.ts';

const MODBUS = ['-p', 'modbus-rtu'];
const sent = ({ stdout }, side = 'tx') => jsonLines(stdout).filter(({ dir }) => dir === side);

/** `buslens simulate --from` on a TCP port, and that port. */
async function recordedDevice(id, file) {
  const device = start(['simulate', id, 'tcp-listen://127.0.0.1:0', '--from', file]);
  const port = portNumber((await device.says('stderr', /listening on \S+ /))[0]);
  return { ...device, port, spelling: `tcp://127.0.0.1:${port}` };
}

const toSilence = async (log, ...flags) =>
  buslens([
    'replay',
    scratchFile('a.log', log),
    (await tcpServer()).spelling,
    ...MODBUS,
    '--json',
    '--timeout',
    '20ms',
    ...flags,
  ]);

test('no frame leaves before its time, at any speed', async () => {
  const times = sent(await toSilence(BENCH_LOG, '--yes', '--speed', '0.5')).map(({ time }) => time);
  expect(times[1] - times[0]).toBeGreaterThan(0.199);
  expect(times[2] - times[0]).toBeGreaterThan(0.399);
  // Unless the speed counts, these outlast the test.
  for (const speed of ['max', '1000000']) {
    expect(sent(await toSilence(`0 tx ${READ}\n9000 tx ${READ}\n`, '--speed', speed))).toHaveLength(2);
  }
});

test('a hazard anywhere, even in pieces, stops all of it', async () => {
  const result = await toSilence(`0 tx ${READ}\n0.01 tx ${WRITE.slice(0, 2)}\n5 tx ${WRITE.slice(3)}\n`);
  expect(result).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/Write Single Register[\s\S]*--yes/),
  });
});

test('a filter, row numbers, a loop and the side choose what goes', async () => {
  const hexOf = async (flags, side) =>
    sent(await toSilence(BENCH_LOG, '--speed', 'max', ...flags), side).map(({ hex }) => hex);
  expect(await hexOf(['-Y', 'function == 3'])).toEqual([READ, READ]);
  expect(await hexOf(['--rows', '3-4', '--loop', '2', '--yes'])).toEqual([WRITE, WRITE]);
  expect(await hexOf(['--rows', '2,5-', '--dir', 'rx'], 'rx')).toEqual([READ_REPLY, LATER_REPLY]);
});

test('of a one-wire tap, only the requests go', async () => {
  const result = await toSilence(`0 rx ${READ} ${READ_REPLY}\n0.01 rx ${READ} ${READ_REPLY}\n`);
  expect(sent(result).map(({ hex }) => hex)).toEqual([READ, READ]);
});

test('a step waits for Enter, and --wait for the reply', async () => {
  const server = await tcpServer();
  const args = [
    scratchFile('a.log', BENCH_LOG),
    server.spelling,
    ...MODBUS,
    '--yes',
    '--step',
    '--wait',
    '--timeout',
    '60',
  ];
  const { child, says, done, output } = start(['replay', ...args]);
  await says('stderr', /Enter sends recorded row 1/);
  const device = await server.client();
  expect(device.received()).toBe('');
  child.stdin.write('\n');
  await says('stdout', / tx /);
  expect(output.stderr).not.toContain('row 3');
  device.write(READ_REPLY);
  await says('stderr', /Enter sends recorded row 3/);
  child.stdin.end();
  expect((await done).stderr).toContain('Stopped. Sent 1 of 3 frames. Replies: 1 the same');
  expect(device.received()).toBe(READ);
});

test('replies are compared field by field, and --check makes a difference fail', async () => {
  const { spelling } = await recordedDevice(
    'modbus-rtu',
    scratchFile('device.log', BENCH_LOG.replace(LATER_REPLY, READ_REPLY)),
  );
  const args = [
    'replay',
    scratchFile('a.log', BENCH_LOG),
    spelling,
    ...MODBUS,
    '--yes',
    '--wait',
    '--timeout',
    '60',
    '--check',
  ];
  const { code, stderr } = await buslens(args);
  expect(stderr).toMatch(
    /row 5.*differs\n {2}Registers.*: recorded 555.*, live 44609.*\nSent 3 of 3.*2 the same, 1 different/,
  );
  expect(code).toBe(1);
  expect((await buslens([...args, '--ignore', 'registers'])).code).toBe(0);
});

test('an Aistin script replays as it is, without -p', async () => {
  const script = "'Keeps a name\r\n>w@8024$2026-01-02 03.04.05\r\n>r@802413 'and reads it\r\n";
  const server = await tcpServer();
  const { code } = await buslens([
    'replay',
    scratchFile('name.ais', script),
    server.spelling,
    '--yes',
    '--timeout',
    '20ms',
  ]);
  const board = await server.client();
  await expect.poll(() => board.bytes().toString()).toBe(script);
  expect(code).toBe(0);
});

test('a recorded device gives its answers in turn, and none to a new request', async () => {
  const device = await recordedDevice('modbus-rtu', scratchFile('a.log', BENCH_LOG));
  const host = await tcpClient(device.port);
  host.write('01 03 00 00 00 01 84 0A');
  await device.says('stderr', /Not in the recording: Read Holding Registers/);
  host.write(`${READ} ${READ}`);
  await expect.poll(host.received).toBe(`${READ_REPLY} ${LATER_REPLY}`);
});

test('a recorded device answers under the new sequence number', async () => {
  const file = scratchFile('ping.log', '');
  await buslens(['send', 'sim://sphero', 'Echo', 'seq=5', '-w', file]);
  const { spelling } = await recordedDevice('sphero', file);
  const result = await buslens(['send', spelling, '-p', 'sphero', 'Echo', 'seq=82', '--json', '--timeout', '60']);
  expect(sent(result, 'rx')).toMatchObject([{ status: 'ok', values: { seq: 82 }, replyTo: 1 }]);
});

test('--carry puts the live session id into the recorded frames', async () => {
  const device = start(['simulate', 'cola2', 'tcp-listen://127.0.0.1:0']);
  const port = `tcp://127.0.0.1:${portNumber((await device.says('stderr', /listening on \S+ /))[0])}`;
  const file = scratchFile('session.pcapng', '');
  await buslens(['send', port, '-p', 'cola2', 'Read Variable by Index', '-w', file, '--timeout', '60']);
  const replay = (...flags) => buslens(['replay', file, port, '--wait', '--check', '--timeout', '60', ...flags]);
  expect((await replay()).code).toBe(1);
  expect(await replay('--carry', 'sessionId')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('3 the same'),
  });
});
