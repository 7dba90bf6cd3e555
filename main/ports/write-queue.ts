import { messageOf, UserError } from '../../protocols/kit/errors.ts';
import type { Write } from './port.ts';

export const WRITE_TIMEOUT_MS = 3000;
export const MAX_QUEUED_BYTES = 8 * 1024 * 1024;
const MAX_QUEUED_WRITES = 65_536;

interface QueueOptions {
  name: string;
  /** Hands bytes to the system. It may never settle. */
  write(bytes: Uint8Array): Promise<unknown>;
  /** Must discard what is stuck: a command reported as failed must not reach the device later. */
  stalled(reason: string): void;
  /** A stream takes a long write in pieces of this size, and the time-out is for each piece. */
  pieceSize?: number;
  timeoutMs?: number;
}

/** Makes a port's writes orderly: one at a time, bounded in number and size, and timed out. */
export function writeQueue({ name, write, stalled, pieceSize = Infinity, ...options }: QueueOptions): Write {
  const timeoutMs = options.timeoutMs ?? WRITE_TIMEOUT_MS;
  const queued = { bytes: 0, writes: 0 };
  let last: Promise<unknown> = Promise.resolve();
  let stall: UserError | undefined;

  function writePiece(piece: Uint8Array): Promise<unknown> {
    let timer: NodeJS.Timeout;
    return new Promise((resolve, reject) => {
      timer = setTimeout(() => {
        const seconds = Math.round(timeoutMs / 1000);
        stall = new UserError(
          `Writing to ${name} timed out after ${seconds} s. Check that the far end is reading, and the flow control.`,
        );
        reject(stall);
        stalled('a write timed out');
      }, timeoutMs);
      write(piece).then(resolve, (error) => reject(new UserError(`Cannot write to ${name}: ${messageOf(error)}`)));
    }).finally(() => clearTimeout(timer));
  }

  async function writeAll(bytes: Uint8Array, onStart?: () => void): Promise<void> {
    if (stall) throw stall;
    onStart?.();
    for (let at = 0; at < bytes.length; at += pieceSize) await writePiece(bytes.subarray(at, at + pieceSize));
  }

  return async (bytes, onStart) => {
    if (queued.writes > 0 && (queued.bytes + bytes.length > MAX_QUEUED_BYTES || queued.writes >= MAX_QUEUED_WRITES)) {
      throw new UserError(`${name} cannot keep up: ${queued.bytes} bytes are still waiting. Send more slowly.`);
    }
    queued.bytes += bytes.length;
    const idle = queued.writes++ === 0;
    const done = idle ? writeAll(bytes, onStart) : last.then(() => writeAll(bytes, onStart));
    last = done.catch(() => {});
    try {
      await done;
    } finally {
      queued.bytes -= bytes.length;
      queued.writes--;
    }
  };
}
