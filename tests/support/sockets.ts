// Far ends for network ports. Everything here stays on loopback.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createConnection, createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { fromHex, toHex } from '../../protocols/kit/bytes.ts';

const HOST = '127.0.0.1';

/** The number at the end of `tcp-listen://127.0.0.1:5000`. */
export const portNumber = (text) => Number(/127\.0\.0\.1:(\d+)/.exec(text)[1]);

function farSocket(socket) {
  const chunks = [];
  socket.on('error', () => {}).on('data', (chunk) => chunks.push(chunk));
  onTestFinished(() => void socket.destroy());
  const bytes = () => Buffer.concat(chunks);
  return { socket, bytes, received: () => toHex(bytes()), write: (hex) => socket.write(fromHex(hex)) };
}

export async function tcpClient(port) {
  const socket = createConnection(port, HOST);
  await once(socket, 'connect');
  return farSocket(socket);
}

export async function tcpServer(wanted = 0) {
  const clients = [];
  const server = createServer((socket) => clients.push(farSocket(socket))).listen(wanted, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  const close = () => {
    for (const { socket } of clients) socket.destroy();
    return new Promise((resolve) => server.close(resolve));
  };
  onTestFinished(close);
  /** Resolves with the first client, once there is one. */
  const client = async () => clients[0] ?? (await once(server, 'connection'), clients[0]);
  return { port, spelling: `tcp://${HOST}:${port}`, client, close };
}

export async function udpSocket() {
  const socket = createSocket('udp4');
  const datagrams = [];
  socket.on('message', (bytes, from) => datagrams.push({ hex: toHex(bytes), port: from.port }));
  await once(socket.bind(0, HOST), 'listening');
  let closing;
  const close = () => (closing ??= new Promise((resolve) => socket.close(resolve)));
  onTestFinished(close);
  const { port } = socket.address();
  return { socket, port, close, datagrams, send: (hex, to) => socket.send(fromHex(hex), to, HOST) };
}
