// How closely `buslens replay` keeps a recording's times, as heard by another process at the far end of a socket.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { Conversation, encode, toHex } from '../protocols/kit/index.ts';
import { loadProtocol } from '../protocols/load.ts';
import { buslens, inScratch, rounded, verdict } from './measure.ts';

const FRAMES = 1000;
const FRAME_SIZE = 8;

/** Milliseconds. The pauses are uneven, from 2 to 18. */
const TIMES = Array.from({ length: FRAMES }, (_, i) => i * 10 + ((i * 7919) % 81) / 10);

/** Sends on the same schedule with nothing but timers: what the machine itself allows just now. */
const BARE_SENDER = `
  const [port, times] = process.argv.slice(1).map((each) => JSON.parse(each));
  const socket = require('net').connect({ port, host: '127.0.0.1', noDelay: true }, async () => {
    const start = performance.now();
    for (const time of times) {
      await new Promise((resolve) => setTimeout(resolve, start + time - performance.now()));
      socket.write(Buffer.alloc(${FRAME_SIZE}));
    }
    socket.end();
  });`;

const at = (values: number[], fraction: number) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * fraction) - 1];

async function errorsOf(command: (port: number) => string[]) {
  const arrivals: number[] = [];
  let size = 0;
  const server = createServer((socket) =>
    socket.on('data', ({ length }) => {
      const now = performance.now();
      for (size += length; (arrivals.length + 1) * FRAME_SIZE <= size;) arrivals.push(now);
    }),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const [program, ...args] = command((server.address() as AddressInfo).port);
  await once(spawn(program, args, { stdio: 'ignore' }), 'exit');
  await new Promise((closed) => server.close(closed));
  if (arrivals.length !== FRAMES) throw new Error(`${arrivals.length} of ${FRAMES} frames arrived.`);

  // The two processes share no clock, so the typical offset is taken as zero.
  const offsets = arrivals.map((time, i) => time - TIMES[i]);
  const zero = at(offsets, 0.5);
  const errors = offsets.map((offset) => Math.abs(offset - zero));
  return {
    'median ms': rounded(at(errors, 0.5)),
    'p99 ms': rounded(at(errors, 0.99)),
    'worst ms': rounded(at(errors, 1)),
    'drift ms': rounded(at(offsets.slice(-100), 0.5) - at(offsets.slice(0, 100), 0.5)),
  };
}

export async function run(): Promise<void> {
  const conversation = new Conversation(await loadProtocol('modbus-rtu'));
  const request = (start: number) => toHex(encode(conversation, 'Read Holding Registers', { start }));
  await inScratch(async (folder) => {
    const log = join(folder, 'requests.log');
    writeFileSync(log, TIMES.map((time, i) => `${(time / 1000).toFixed(6)} tx ${request(i)}\n`).join(''));
    const replay = await errorsOf((port) => buslens('replay', log, `tcp://127.0.0.1:${port}`, '-p', 'modbus-rtu'));
    const bare = await errorsOf((port) => [process.execPath, '-e', BARE_SENDER, String(port), JSON.stringify(TIMES)]);
    console.table({ 'buslens replay': replay, 'a bare timer loop': bare });
    verdict('ms from the recorded time, 99th percentile', replay['p99 ms'], { atMost: 5 });
  });
}
