import { closeSync, createReadStream, openSync, promises, readSync, statSync } from 'node:fs';
import { pipeline, type Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { UserError } from '../../protocols/kit/errors.ts';
import { fileError } from './file-error.ts';

/** A path, `-` for standard input, or bytes from a drop or the clipboard. */
export type Source = string | { name: string; bytes: Uint8Array };

/** Few enough bytes that their reads are handled within some milliseconds, and are collected young. */
const CHUNK = 16384;
/** How much of a pipe is held in memory for a look ahead, and how long it may keep that look waiting. */
const MOST_HELD = 256 * 1024 * 1024;
const PATIENCE_MS = 1000;

/** Bytes that can be looked through any number of times, and then read once. No chunk is ever reused. */
export interface Input {
  size?: number;
  /** From the start. A pipe ends early if it stalls while `canStop` says that enough has come. */
  preview(canStop: () => boolean): AsyncIterable<Uint8Array>;
  /** Whether a preview that was run to its end has seen everything. */
  readonly previewsAll: boolean;
  chunks(): AsyncIterable<Uint8Array>;
  close(): void;
}

export async function openInput(source: Source, blocking = false): Promise<Input> {
  if (source === '-') return new PipeInput(process.stdin, 'standard input');
  if (typeof source !== 'string') return rereadable(source.bytes.length, () => memoryChunks(source.bytes));
  const stats = await statsOf(source, blocking);
  if (!stats.isFile()) return new PipeInput(createReadStream(source), source);
  if (/\.gz$/i.test(source)) {
    const { createGunzip } = await import('node:zlib');
    // A failure of either stream is met by whoever reads the last.
    return new PipeInput(
      pipeline(createReadStream(source), createGunzip(), () => {}),
      source,
    );
  }
  return rereadable(stats.size, () => (blocking ? blockingChunks : fileChunks)(source));
}

async function statsOf(path: string, blocking: boolean) {
  try {
    return blocking ? statSync(path) : await promises.stat(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

function rereadable(size: number, chunks: () => AsyncIterable<Uint8Array>): Input {
  return { size, preview: chunks, previewsAll: true, chunks, close() {} };
}

/** Views of a Buffer are slower to make than those of a plain array, and compare differently. */
const plain = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);

async function* memoryChunks(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK) {
    if (at > 0) await setImmediate();
    yield plain(bytes.subarray(at, at + CHUNK));
  }
}

async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  const fail = (error: unknown) => Promise.reject(fileError('read', path, error));
  const file = await promises.open(path).catch(fail);
  const read = () => file.read(Buffer.allocUnsafeSlow(CHUNK * 16)).catch((error: unknown) => ({ error }));
  // The next block is read while this one is worked on.
  let ahead = read();
  try {
    for (;;) {
      const block = await ahead;
      if ('error' in block) return await fail(block.error);
      if (block.bytesRead === 0) return;
      ahead = read();
      const bytes = plain(block.buffer.subarray(0, block.bytesRead));
      for (let at = 0; at < bytes.length; at += CHUNK) yield bytes.subarray(at, at + CHUNK);
    }
  } finally {
    await ahead;
    await file.close();
  }
}

async function* blockingChunks(path: string): AsyncGenerator<Uint8Array> {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    // A look at the start takes one chunk. Larger blocks than these would grow old, and cost fresh pages.
    for (let wanted = CHUNK; ; wanted = CHUNK * 4) {
      const block = Buffer.allocUnsafeSlow(wanted);
      const size = readSync(file, block);
      if (size === 0) return;
      yield plain(block.subarray(0, size));
    }
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

class PipeInput implements Input {
  previewsAll = false;
  private readonly source: AsyncIterator<Uint8Array>;
  private readonly held: Uint8Array[] = [];
  private heldSize = 0;
  private pending: Promise<void> | undefined;
  private closed = false;

  constructor(
    private readonly stream: Readable,
    private readonly name: string,
  ) {
    this.source = stream[Symbol.asyncIterator]();
  }

  async *preview(canStop: () => boolean): AsyncGenerator<Uint8Array> {
    let waited = 0;
    for (let i = 0; ;) {
      while (i < this.held.length) yield this.held[i++];
      if (this.previewsAll || this.heldSize > MOST_HELD || waited >= PATIENCE_MS) return;
      if (!canStop()) await this.fetch();
      else waited += await this.fetchWithin(PATIENCE_MS - waited);
    }
  }

  async *chunks(): AsyncGenerator<Uint8Array> {
    for (;;) {
      yield* this.held.splice(0);
      if (this.held.length > 0) continue;
      if (this.previewsAll) return;
      await this.fetch();
    }
  }

  close(): void {
    this.closed = true;
    this.stream.destroy();
  }

  /** Returns the milliseconds that it waited. */
  private async fetchWithin(limit: number): Promise<number> {
    const start = performance.now();
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([this.fetch(), new Promise((resolve) => (timer = setTimeout(resolve, limit)))]).finally(() =>
      clearTimeout(timer),
    );
    return performance.now() - start;
  }

  /** Waits until one more chunk is held, or the pipe has ended. */
  private fetch(): Promise<void> {
    return (this.pending ??= this.source.next().then(
      ({ done, value }) => {
        this.pending = undefined;
        if (done) this.previewsAll = true;
        else {
          this.held.push(plain(value));
          this.heldSize += value.length;
        }
      },
      (error: unknown) => {
        if (error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))
          throw new UserError(`Cannot read ${this.name}: it is not a whole gzip file (${error.message}).`);
        if (!this.closed) throw fileError('read', this.name, error);
        this.previewsAll = true;
      },
    ));
  }
}
