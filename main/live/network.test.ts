import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { fromHex } from '../../protocols/kit/bytes.ts';
import { connect } from '../../tests/support/connection.ts';
import { portNumber, tcpClient, tcpServer, udpSocket } from '../../tests/support/sockets.ts';

test('a dropped TCP connection is marked and made again', async () => {
  const server = await tcpServer();
  const { connection, story, status } = await connect('port', [server.spelling]);
  (await server.client()).write('01');
  await expect.poll(story).toEqual(['rx 01']);
  await server.close();
  await expect.poll(() => connection.states[0].reason).toMatch(/refused/);

  const device = await (await tcpServer(server.port)).client();
  await expect.poll(status).toBe('open');
  await connection.send(fromHex('02'));
  await expect.poll(device.received).toBe('02');
  expect(story()).toEqual(['rx 01', 'gap', 'tx 02']);
  await connection.close();
  expect([status(), story().length]).toEqual(['closed', 3]);
});

test('a TCP listener is on loopback by default, keeps its clients apart and answers the last speaker', async () => {
  const { connection, story, status } = await connect('port', ['tcp-listen://:0']);
  expect(status()).toBe('waiting');
  await expect(connection.send(fromHex('FF'))).rejects.toThrow(/No client/);
  const port = portNumber(connection.states[0].port);
  const [first, second] = [await tcpClient(port), await tcpClient(port)];
  second.write('01');
  await expect.poll(story).toEqual(['rx 01']);
  first.write('02');
  await expect.poll(story).toEqual(['rx 01', 'gap', 'rx 02']);
  await connection.send(fromHex('03'));
  await expect.poll(first.received).toBe('03');
  expect(second.received()).toBe('');
  for (const { socket } of [first, second]) socket.end();
  await expect.poll(status).toBe('waiting');
  expect(story().slice(3)).toEqual(['tx 03', 'gap']);
});

test('network errors say the cure', async () => {
  const server = await tcpServer();
  await expect(connect('port', [`tcp-listen://:${server.port}`])).rejects.toThrow(/busy.*another port number/);
  await server.close();
  await expect(connect('port', [server.spelling])).rejects.toThrow(/refused.*is running/);
  await expect(connect('port', [`udp-listen://:${(await udpSocket()).port}`])).rejects.toThrow(/busy/);
});

test('UDP keeps the bounds of datagrams, as listener and as client', async () => {
  const far = await udpSocket();
  const listener = await connect('port', ['udp-listen://:0']);
  await expect(listener.connection.send(fromHex('FF'))).rejects.toThrow(/nobody to answer/);
  for (const hex of ['01 02', '03']) far.send(hex, portNumber(listener.connection.states[0].port));
  await expect.poll(listener.story).toEqual(['rx 01 02', 'rx 03']);
  await listener.connection.send(fromHex('04'));

  const client = await connect('port', [`udp://127.0.0.1:${far.port}`]);
  await Promise.all(['05', '06 07'].map((hex) => client.connection.send(fromHex(hex))));
  await expect.poll(() => far.datagrams.map(({ hex }) => hex)).toEqual(['04', '05', '06 07']);
  far.send('08', far.datagrams[1].port);
  await expect.poll(client.story).toEqual(['tx 05', 'tx 06 07', 'rx 08']);
  await expect(client.connection.send(new Uint8Array(70_000))).rejects.toThrow(/at most 65507/);
});

async function bridge() {
  const server = await tcpServer();
  const live = await connect('bridge', ['tcp-listen://:0', server.spelling]);
  const host = await tcpClient(portNumber(live.connection.states[0].port));
  return { ...live, server, host, device: await server.client() };
}

test('a bridge forwards more than its queue holds, whole and in order', async () => {
  const { host, device, heard, notices } = await bridge();
  const bulk = randomBytes(20_000_000);
  host.socket.write(bulk);
  device.write('01 02');
  await expect.poll(() => device.socket.bytesRead).toBe(bulk.length);
  expect(device.bytes().equals(bulk)).toBe(true);
  await expect.poll(host.received).toBe('01 02');
  expect([heard('rx'), notices]).toEqual(['01 02', []]);
});

test('a bridge records what it cannot forward, and never delivers it late', async () => {
  const { host, server, status, story, notices } = await bridge();
  await server.close();
  await expect.poll(status).toBe('open reconnecting');
  host.write('01');
  await expect.poll(story).toEqual(['gap', 'tx 01']);
  const device = await (await tcpServer(server.port)).client();
  await expect.poll(status).toBe('open open');
  host.write('02');
  await expect.poll(device.received).toBe('02');
  expect(notices.filter((text) => text.startsWith('Not forwarded'))).toHaveLength(1);
});

test('a client that has finished sending still gets its reply through the bridge', async () => {
  const { host, device } = await bridge();
  device.socket.once('data', () => setTimeout(() => device.write('02'), 20));
  host.socket.end(fromHex('01'));
  await expect.poll(host.received).toBe('02');
});
