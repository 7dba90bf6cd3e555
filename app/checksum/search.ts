// Tries every algorithm in every place. Each try has a share of the whole search, by how usual it is; the odds of a
// match are those of luck divided by that share, so they hold for the search as a whole however many tries it makes.
import { CHECKSUMS } from '../../protocols/kit/checksums/catalogue.ts';
import { type Checksum, LRC16, SUM16 } from '../../protocols/kit/checksums/checksum.ts';
import type { Work } from '../work/slices.ts';
import { hexByte, type Place, placesIn, spansOf } from './places.ts';

/** The algorithms that most devices use. */
export const COMMON = [
  'XOR-8',
  'SUM-8',
  'LRC-8',
  'SUM-8/INVERTED',
  'CRC-8/SMBUS',
  'CRC-8/MAXIM-DOW',
  'SUM-16',
  'FLETCHER-16',
  'CRC-16/MODBUS',
  'CRC-16/ARC',
  'CRC-16/XMODEM',
  'CRC-16/IBM-3740',
  'CRC-16/KERMIT',
  'CRC-16/IBM-SDLC',
  'CRC-32/ISO-HDLC',
];

/** How the checksum is written in the frame. */
export interface Spelling {
  little: boolean;
  hex: boolean;
  /** Its size in the frame. */
  size: number;
}

export interface Match {
  algorithm: Checksum;
  place: Place;
  spelling: Spelling;
  /** The frames that were searched, and the indexes of those in which it does not hold. */
  frames: Uint8Array[];
  misses: number[];
  /** The odds against luck, as a power of two. */
  bits: number;
}

/** A try that fails on so many frames in a row, from the first, is given up. */
const PATIENCE = 6;

const popularity = ({ name }: Checksum) => (COMMON.includes(name) ? 4 : 1);
const ALL_POPULARITY = CHECKSUMS.reduce((sum, algorithm) => sum + popularity(algorithm), 0);

function spellingsOf({ bits }: Checksum, inText: boolean): (Spelling & { weight: number })[] {
  const orders = bits > 8 ? [false, true] : [false];
  const forms = inText ? [false, true] : [false];
  const weight = 1 / (orders.length * forms.length);
  return forms.flatMap((hex) => orders.map((little) => ({ little, hex, size: bits / (hex ? 4 : 8), weight })));
}

function stored(frame: Uint8Array, at: number, { little, hex, size }: Spelling): number | undefined {
  const count = hex ? size / 2 : size;
  let value = 0;
  for (let i = 0; i < count; i++) {
    const index = little ? count - 1 - i : i;
    const byte = hex ? hexByte(frame, at + 2 * index) : frame[at + index];
    if (byte < 0) return undefined;
    value = value * 256 + byte;
  }
  return value;
}

const hasHexDigits = (frame: Uint8Array) => frame.some((_, at) => at > 0 && hexByte(frame, at - 1) >= 0);

/** log2 of the ways in which `some` frames can be chosen from `all`. */
function choices(all: number, some: number): number {
  let bits = 0;
  for (let i = 0; i < some; i++) bits += Math.log2((all - i) / (i + 1));
  return bits;
}

/** Frames that share a value count once, so a constant byte is never taken for a checksum that holds again and again. */
function evidence(algorithm: Checksum, values: Set<number>): number {
  if (algorithm !== SUM16 && algorithm !== LRC16) return values.size * algorithm.bits;
  // The high byte of a sum of a few bytes hardly varies.
  const highBytes = new Set([...values].map((value) => value >> 8));
  return values.size * (8 + Math.log2(highBytes.size));
}

function attempt(frames: Uint8Array[], algorithm: Checksum, place: Place, spelling: Spelling): Match | undefined {
  const tolerated = frames.length < 3 ? 0 : Math.max(1, frames.length >> 2);
  const misses: number[] = [];
  const values = new Set<number>();
  for (let i = 0; i < frames.length; i++) {
    const frame = frames[i];
    const spans = spansOf(place, spelling.size, frame.length);
    const value = spans && stored(frame, spans.field, spelling);
    if (value === undefined || value !== algorithm.compute(frame, spans!.from, spans!.to)) {
      if (misses.push(i) > tolerated || (misses.length === PATIENCE && i < PATIENCE)) return undefined;
    } else if (value !== 0) values.add(value);
  }
  const bits = evidence(algorithm, values) - choices(frames.length, misses.length) - Math.log2(1 + misses.length);
  return { algorithm, place, spelling, frames, misses, bits };
}

/** Every algorithm and place that holds for at least three quarters of these frames, or for two of three. */
export function* search(frames: Uint8Array[]): Work<Match[]> {
  const matches: Match[] = [];
  const places = placesIn(frames);
  const inText = frames.filter(hasHexDigits).length > frames.length / 2;
  for (const algorithm of CHECKSUMS) {
    for (const spelling of spellingsOf(algorithm, inText)) {
      const share = (spelling.weight * popularity(algorithm)) / ALL_POPULARITY;
      for (const place of places) {
        const match = attempt(frames, algorithm, place, spelling);
        if (match) matches.push({ ...match, bits: match.bits + Math.log2(share * place.weight) });
      }
      yield;
    }
  }
  return matches;
}
