import { expect, test } from 'vitest';
import { scratchFile } from '../../tests/support/cli.ts';
import { BENCH_LOG, READ, WRITE } from '../../tests/support/modbus-traffic.ts';
import { startService } from '../../tests/support/service.ts';
import { tcpServer } from '../../tests/support/sockets.ts';

const A_WRITE = [expect.objectContaining({ message: 'Write Single Register' })];
const how = { dir: 'tx', speed: 0 };

async function bench(protocol) {
  const made = startService();
  const device = await tcpServer();
  const source = { mode: 'port', ports: [device.spelling], settings: {} };
  const live = protocol && (await made.api.capture.create({ source, protocol }));
  const replay = (tab, confirmed) =>
    made.api.console.replay({ tab, port: device.spelling, settings: {}, rows: 'all', how, confirmed });
  return { ...made, device, live, replay };
}

async function openAs({ api, settled }, path, protocol) {
  const tab = await api.tabs.open({ path });
  await api.capture.setProtocol({ tab, protocol });
  await settled(tab);
  return tab;
}

test('a file shown as raw bytes is replayed with the hazards of the protocol that it names', async () => {
  const made = await bench();
  const log = await openAs(made, scratchFile('bench.log', BENCH_LOG), 'modbus-rtu');
  const { path } = await made.api.capture.save({ tab: log });
  const tab = await openAs(made, path, 'b42');
  await made.api.capture.setProtocol({ tab, protocol: 'raw' });
  await made.settled(tab);
  expect(await made.replay(tab)).toEqual(expect.arrayContaining(A_WRITE));
  expect(await made.api.console.openPorts()).toEqual([]);
});

test("a replay through a tab that has the port as raw bytes is judged by the recording's protocol", async () => {
  const made = await bench('raw');
  const tab = await openAs(made, scratchFile('bench.log', BENCH_LOG), 'modbus-rtu');
  const hazards = await made.replay(tab);
  expect(hazards).toEqual(A_WRITE);
  expect(await made.replay(tab, hazards)).toEqual([]);
  await expect.poll((await made.device.client()).received).toBe(`${READ} ${WRITE} ${READ}`);
});

test('a live tab that is switched to raw bytes still warns and asks', async () => {
  const { api, device, live: tab } = await bench('modbus-rtu');
  await api.capture.setProtocol({ tab, protocol: 'raw' });
  expect((await api.composer.preview({ tab, send: { hex: WRITE } })).hazards).toHaveLength(1);
  expect(await api.composer.send({ tab, send: { hex: WRITE } })).toEqual(A_WRITE);
  expect(await api.composer.send({ tab, send: { hex: READ } })).toEqual([]);
  await expect.poll((await device.client()).received).toBe(READ);
});
