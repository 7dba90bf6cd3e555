// Dumps with an offset at the start of each row: hexdump, xxd, od, and Wireshark's "copy as hex dump".
import { plural } from '../../../protocols/kit/bytes.ts';
import { UserError } from '../../../protocols/kit/errors.ts';
import { Gather } from './gather.ts';
import { dumpRow, isGutter } from './hex.ts';
import { type LineReader, type Log, type LogFormat, tidy } from './lines.ts';

const ROW = /^(?:0x)?([\da-f]{4,16})(:?)(?:\s+(\S.*))?$/i;
const MOST_REPEATED = 64 * 1024 * 1024;
/** Rows held back until two neighbours show the radix of the offsets. */
const MOST_HELD = 64;

interface Row {
  offset: string;
  bytes: number[];
  /** Words, the last of which may be half padding. */
  words?: boolean;
  /** Whether `*` came before it. */
  afterRepeat?: boolean;
  line?: number;
}

const reversed = (bytes: number[], size: number): number[] => bytes.map((_, i) => bytes[i ^ (size - 1)]);

function parseRow(line: string): Row | undefined {
  const found = ROW.exec(line);
  if (!found) return undefined;
  const [, offset, colon, rest = ''] = found;
  const width = /^\S*/.exec(rest)?.[0].length ?? 0;
  if (!colon && width > 2) {
    // hexdump and od print little-endian words, in hex or in octal; `od -b` prints octal bytes.
    const words = rest.replace(/\s+>.*<$/, '').split(/\s+/);
    const pattern = { 3: /^[0-3][0-7]{2}$/, 4: /^[\da-f]{4}$/i, 6: /^[01][0-7]{5}$/ }[width];
    if (!pattern || !words.every((word) => pattern.test(word))) return undefined;
    const values = words.map((word) => parseInt(word, width === 4 ? 16 : 8));
    return { offset, words: width > 3, bytes: width > 3 ? values.flatMap((word) => [word & 0xff, word >> 8]) : values };
  }
  const row = dumpRow(rest);
  return row && { offset, bytes: row.bytes };
}

/** `xxd -e` looks like `xxd -g4`; only the text beside the hex shows that its words are little-endian. */
function isLittleEndianXxd(line: string): boolean {
  const row = /^[\da-f]+: [\da-f]{8} /i.test(line) ? dumpRow(line.slice(line.indexOf(':') + 2)) : undefined;
  return !!row && !isGutter(row.gutter, row.bytes) && isGutter(row.gutter, reversed(row.bytes, 4));
}

/** The radixes under which `next` follows on from `row`. */
const radixesBetween = (row: Row, next: Row, radixes: number[]): number[] =>
  radixes.filter((radix) => {
    if (radix < 16 && (radix === 8 ? /[89a-f]/i : /[a-f]/i).test(next.offset)) return false;
    const step = parseInt(next.offset, radix) - parseInt(row.offset, radix);
    if (next.afterRepeat) return step > 0 && step % row.bytes.length === 0;
    return step > 0 && (step === row.bytes.length || (row.words && step === row.bytes.length - 1));
  });

class DumpReader implements LineReader {
  private readonly read: Gather;
  private radixes: number[] | undefined;
  private held: Row[] = [];
  private repeat = false;
  private repeated = 0;
  /** hexdump and od print words alike, but count in hex and in octal. */
  private inDoubt = false;

  constructor(private readonly log: Log) {
    this.read = new Gather(log.out);
  }

  line(text: string): void {
    const line = tidy(text);
    if (line === '*') {
      this.repeat = true;
      return;
    }
    const row = parseRow(line);
    if (!row) return this.log.skip('it is not an offset followed by bytes');
    const last = this.held.at(-1);
    this.held.push({ ...row, afterRepeat: this.repeat, line: this.log.number });
    this.inDoubt ||= /^[\da-f]{7}\s+[\da-f]{3}/i.test(line);
    // Seven digits are od's octal, or before hex words more likely hexdump's hex.
    this.radixes ??= row.offset.length === 7 && !/^\S+\s+[\da-f]{4}\b/i.test(line) ? [8, 16, 10] : [16, 8, 10];
    const fitting = last ? radixesBetween(last, { ...row, afterRepeat: this.repeat }, this.radixes) : [];
    if (fitting.length > 0) this.radixes = fitting;
    this.repeat = false;
    if (this.radixes.length === 1 || this.held.length > MOST_HELD) this.release(1);
  }

  end(): void {
    if (this.repeat) this.log.warn('ends the dump after a "*", so the number of repeats is unknown');
    this.release(0);
    this.read.flush();
  }

  private release(keep: number): void {
    for (let i = 0; i < this.held.length - keep; i++) this.emit(this.held[i], this.held[i + 1]);
    this.held = this.held.slice(this.held.length - keep);
  }

  private emit(row: Row, next: Row | undefined): void {
    const radix = this.radixes?.[0] ?? 16;
    const [from, to] = [row, next].map((each) => parseInt(each?.offset ?? '0', radix));
    const { bytes } = row;
    // Offsets that start again begin another packet.
    if (from === 0) this.read.flush();
    if (!next || to === 0 || bytes.length === 0) return this.read.add(bytes);
    const size = to - from;
    if (next.afterRepeat && size > 0 && size % bytes.length === 0) {
      if (this.inDoubt && this.radixes?.includes(8) && this.radixes.includes(16)) {
        const base = radix === 8 ? 'octal' : 'hex';
        this.log.warn(
          `was read as ${base}, which may be wrong for the "*" before it. Dump with -v to be sure`,
          next.line,
        );
      }
      this.repeated += size;
      if (this.repeated > MOST_REPEATED) {
        throw new UserError(
          `The "*" before line ${next.line} stands for over 64 MB. Open the file that was dumped instead.`,
        );
      }
      for (let done = 0; done < size; done += bytes.length) this.read.add(bytes);
    } else if (row.words && size === bytes.length - 1) this.read.add(bytes.slice(0, -1));
    else {
      this.read.add(bytes);
      if (size === bytes.length) return;
      this.log.warn(
        `has offset ${next.offset}, but the row before it has ${plural(bytes.length, 'byte')} from ${row.offset}`,
        next.line,
      );
    }
  }
}

export const dump: LogFormat = {
  id: 'hexdump',
  name: 'Hex dump (hexdump, xxd, od)',
  recognise(sample) {
    const lines = sample.slice(0, 30).filter((line) => /^(?:0x)?[\da-f]{4,16}:?\s/i.test(line) && parseRow(line));
    if (lines.length === 0) return false;
    const [first, second] = lines[0].split(/\s+/);
    // `0000 0103 0010` is loose hex: an offset differs in width from the words after it.
    if (first.length === second.length && !first.endsWith(':')) return false;
    const [row, next] = lines.slice(0, 2).map(parseRow);
    const followsOn = row && next && radixesBetween(row, next, [16, 8, 10]).length > 0;
    return /^(?:0x)?(?:0+|[\da-f]{7}0:|0+:)$/i.test(first) || /\s\|.*\|$/.test(lines[0]) || followsOn === true;
  },
  read(log, sample) {
    if (sample.some(isLittleEndianXxd)) {
      throw new UserError('This is a dump by "xxd -e", whose words are reversed. Dump the file again without -e.');
    }
    return new DumpReader(log);
  },
};
