// Where the command line keeps a live capture.
import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { extname } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { CaptureInfo, Read } from '../../app/capture/read.ts';
import { writeTextLog } from '../../app/formats/logs/text-log.ts';
import { UsageError, UserError } from '../../protocols/kit/errors.ts';
import { CaptureFile, type OnError } from '../files/capture-file.ts';
import { fileError } from '../files/file-error.ts';
import { Spool } from '../files/spool.ts';

const MOST_WAITING_READS = 100_000;

interface Recording {
  /** Rejects if the user's file cannot be made. */
  ready: Promise<unknown>;
  append(read: Read): void;
  /** Rejects if the user's file is not complete. */
  finish(): Promise<void>;
}

type Recorder = (info: CaptureInfo, onError: OnError) => Recording;

/** A spool outlives only a crash, after which the window offers it. */
const toSpool: Recorder = (info, onError) => {
  const spool = new Spool(info, onError);
  return { ready: spool.ready.catch(() => {}), append: (read) => spool.append(read), finish: () => spool.discard() };
};

function toPcapng(path: string, info: CaptureInfo, onError: OnError): Recording {
  const file = new CaptureFile(path, info, onError);
  return {
    ready: file.ready,
    append: (read) => file.append(read),
    finish: () => file.close().then(() => file.error && Promise.reject(file.error)),
  };
}

type Format = (info: CaptureInfo, batches: AsyncIterable<Read[]>) => AsyncIterable<string | Uint8Array>;

const rawBytes: Format = async function* (_info, batches) {
  for await (const reads of batches) yield* reads.map((read) => read.bytes);
};

function toStream(path: string, format: Format, info: CaptureInfo, onError: OnError): Recording {
  const explain = (error: unknown) => Promise.reject(fileError('write', path, error));
  const queue = new PassThrough({ objectMode: true });
  const file = createWriteStream(path);
  const written = pipeline(queue, (batches) => format(info, batches as AsyncIterable<Read[]>), file).catch(explain);
  written.catch(onError);
  return {
    ready: once(file, 'ready').catch(explain),
    append(read) {
      if (queue.writableLength < MOST_WAITING_READS) queue.write([read]);
      else queue.destroy(new UserError(`Cannot write ${path}: the disk does not keep up. Choose a faster one.`));
    },
    finish() {
      queue.end();
      return written;
    },
  };
}

const FORMATS: Record<string, (path: string, info: CaptureInfo, onError: OnError) => Recording> = {
  '.pcapng': toPcapng,
  '.log': (path, ...rest) => toStream(path, writeTextLog, ...rest),
  '.bin': (path, ...rest) => toStream(path, rawBytes, ...rest),
};
const ALIASES: Record<string, string> = { '': '.pcapng', '.pcap': '.pcapng', '.txt': '.log', '.raw': '.bin' };

/** Chooses the format by the file's extension, and touches nothing yet. Without a file, the capture is spooled. */
export function recorderFor(path: string | undefined): Recorder {
  if (path === undefined) return toSpool;
  const extension = extname(path).toLowerCase();
  const start = FORMATS[ALIASES[extension] ?? extension];
  if (start && path !== '-') return (info, onError) => start(path, info, onError);
  throw new UsageError(`A live capture is saved as .pcapng, .log or .bin, not as "${path}". For a table, use --csv.`);
}
