import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { SerialPort } from 'serialport';
import { expect, onTestFinished } from 'vitest';
import { fromHex, toHex } from '../../protocols/kit/bytes.ts';
import { scratch } from './cli.ts';

/** A serial cable made by socat, with the ends `a` and `b`. It can be pulled and plugged in again. */
export async function cable() {
  const folder = scratch();
  const [a, b] = [join(folder, 'a'), join(folder, 'b')];
  let socat;
  let ended;

  async function plug() {
    socat = spawn('socat', [`pty,raw,echo=0,link=${a}`, `pty,raw,echo=0,link=${b}`], { stdio: 'ignore' });
    ended = once(socat, 'exit');
    await expect.poll(() => existsSync(a) && existsSync(b), { interval: 10 }).toBe(true);
  }

  /** The signal is sent before the first `await`, so a test can pull the cable while it blocks the event loop. */
  async function unplug() {
    // A link left behind would soon lead to another test's pty.
    for (const end of [a, b]) rmSync(end, { force: true });
    socat.kill('SIGKILL');
    await ended;
  }

  onTestFinished(unplug);
  await plug();
  return { a, b, plug, unplug };
}

/** Opens one end as the far side of the test: `write('55 00')`, and `received()` for all so far, as hex. */
export async function farEnd(path) {
  const port = new SerialPort({ path, baudRate: 115200 });
  const chunks = [];
  await once(port, 'open');
  port.on('error', () => {}).on('data', (chunk) => chunks.push(Buffer.from(chunk)));
  const close = () => new Promise((resolve) => port.close(resolve));
  onTestFinished(close);
  return {
    port,
    close,
    received: () => toHex(Buffer.concat(chunks)),
    write: (bytes) =>
      new Promise((resolve) => port.write(Buffer.from(typeof bytes === 'string' ? fromHex(bytes) : bytes), resolve)),
  };
}
