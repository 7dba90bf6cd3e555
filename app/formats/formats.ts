// The formats that Buslens opens, and how it tells them apart.
import { unknownName, UsageError } from '../../protocols/kit/errors.ts';
import { byteOrderMark, TextStream } from '../../protocols/kit/text-encoding.ts';
import type { Format, FormatName } from './format.ts';
import { saleae, sigrok } from './logs/analysers.ts';
import { docklight } from './logs/docklight.ts';
import { dump } from './logs/dump.ts';
import { csvRows, jsonRows } from './logs/exports.ts';
import { asFormat, type LogFormat, sampleOf } from './logs/lines.ts';
import { looseHexLog } from './logs/loose-hex.ts';
import { interceptty, jpnevulator, pySerialSpy } from './logs/sniffers.ts';
import { socat } from './logs/socat.ts';
import { cArray, pythonBytes } from './logs/source-code.ts';
import { aistinScript, putty, realTermHex, realTermText } from './logs/terminals.ts';
import { textLog } from './logs/text-log.ts';
import { isPcap, pcap } from './pcap/read-pcap.ts';
import { isPcapng, pcapng } from './pcap/read-pcapng.ts';

/** In the order in which they are tried: those with a clear signature first. */
const LOGS: LogFormat[] = [
  putty,
  pySerialSpy,
  jsonRows,
  csvRows,
  textLog,
  socat,
  docklight,
  saleae,
  sigrok,
  jpnevulator,
  interceptty,
  realTermHex,
  realTermText,
  aistinScript,
  dump,
  cArray,
  pythonBytes,
  looseHexLog,
];

const raw: Format = {
  id: 'raw',
  name: 'Raw bytes',
  open: (out) => ({ push: (chunk) => out.add(0, undefined, chunk), end() {} }),
};

/** A text protocol as an editor or PowerShell saves it. The device never sent the byte-order mark, or UTF-16. */
const savedText: Format = {
  id: 'text',
  name: 'Unicode text',
  open(out) {
    const stream = new TextStream();
    const add = (text: string) => out.add(0, undefined, new TextEncoder().encode(text));
    return { push: (chunk) => add(stream.push(chunk)), end: () => add(stream.end()) };
  },
};

const ALL: Format[] = [pcapng, pcap, ...LOGS.map(asFormat), savedText, raw];

/** For a menu, or the help of a flag. */
export const FORMATS: FormatName[] = ALL.map(({ id, name }) => ({ id, name }));

export function findFormat(id: string): Format {
  const format = ALL.find((known) => known.id === id.toLowerCase());
  if (format) return format;
  const ids = ALL.map((known) => known.id);
  throw new UsageError(unknownName('format', id, ids, `Choose from: ${ids.join(', ')}.`));
}

/** Tells the format from the first HEAD_SIZE bytes of a file, or all of a shorter one. What fits no other is raw bytes. */
export function recognise(head: Uint8Array): Format {
  if (isPcapng(head)) return pcapng;
  if (isPcap(head)) return pcap;
  const sample = sampleOf(head);
  const text = sample.join('');
  // A stray control character does not spoil a log, but many mean binary data, which may hold anything by chance.
  const binary = (text.match(/[^\P{Cc}\t]/gu)?.length ?? 0) > text.length / 50;
  const log = text === '' ? undefined : LOGS.find((format) => (format.verbatim || !binary) && format.recognise(sample));
  if (log) return findFormat(log.id);
  // Binary data may begin like a byte-order mark, but does not go on as ASCII.
  const ascii = text.length > 1 && (text.match(/[^ -~\t]/g)?.length ?? 0) <= text.length / 10;
  return ascii && byteOrderMark(head) ? savedText : raw;
}
