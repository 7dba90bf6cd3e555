// Frames between delimiter bytes, with escapes for the delimiters inside them.
import { hexNumber } from '../bytes.ts';
import { UsageError } from '../errors.ts';
import { type Content, cutShort, type Framing, MORE, noise, whole } from '../framing.ts';

/** Each of the `special` bytes travels as `byte` and then itself XOR `xor`. */
export interface Escape {
  byte: number;
  special: number[];
  /** With 0, the default, the special byte follows as it is and is no delimiter there. */
  xor?: number;
  /** An escape before anything but a special byte makes the frame malformed. */
  strict?: boolean;
}

/** The content of `wire[from..to)`. */
export function unescapeBytes(wire: Uint8Array, from: number, to: number, escape?: Escape): Content {
  const plain = wire.subarray(from, to);
  if (!escape || !plain.includes(escape.byte)) return { bytes: plain, start: from };
  const { byte: mark, xor = 0, special, strict } = escape;
  const bytes = new Uint8Array(plain.length);
  const offsets: number[] = [];
  let problem: string | undefined;
  let at = from;
  for (; at < to; at++) {
    const escaped = wire[at] === mark;
    if (escaped && at + 1 === to) {
      problem ??= `The frame ends in the escape byte ${hexNumber(mark)}, with nothing after it.`;
      break;
    }
    offsets.push(at);
    const byte = escaped ? wire[++at] ^ xor : wire[at];
    if (escaped && strict && !special.includes(byte)) {
      const allowed = special.map((each) => hexNumber(each ^ xor)).join(', ');
      problem ??= `The escape byte ${hexNumber(mark)} is followed by ${hexNumber(wire[at])}; only ${allowed} may follow it.`;
    }
    bytes[offsets.length - 1] = byte;
  }
  return { bytes: bytes.subarray(0, offsets.length), start: from, offsets: [...offsets, at], problem };
}

export const escapeBytes = (content: Uint8Array, { byte: mark, special, xor = 0 }: Escape): number[] =>
  [...content].flatMap((byte) => (special.includes(byte) ? [mark, byte ^ xor] : byte));

export interface DelimitedSpec {
  /**
   * Left out where frames only have an end. Where it equals `end`, as in HDLC, one flag may close a frame and open
   * the next, and idle flags belong to the frame after them.
   */
  start?: number;
  end: number;
  escape?: Escape;
  max: number;
  /** The status of a frame that a new start byte cuts off. Default: truncated. */
  abandoned?: 'truncated' | 'malformed';
}

export function delimited({ start, end: stop, escape, max, abandoned = 'truncated' }: DelimitedSpec): Framing {
  const shared = start === stop;
  const hides = escape && !escape.xor ? escape.byte : undefined;

  function contentStart(bytes: Uint8Array, at: number, end: number): number {
    if (!shared) return start === undefined ? at : at + 1;
    while (at < end && bytes[at] === start) at++;
    return at;
  }

  /** The position of the next delimiter, or `end` or beyond if there is none. */
  function nextDelimiter(bytes: Uint8Array, at: number, end: number): number {
    while (at < end && bytes[at] !== stop && bytes[at] !== start) at += bytes[at] === hides ? 2 : 1;
    return at;
  }

  return {
    max,
    sharedFlag: shared ? stop : undefined,
    cut(bytes, at, end, context) {
      if (start !== undefined && bytes[at] !== start && !(shared && context.afterFrame)) {
        let next = at + 1;
        while (next < end && bytes[next] !== start) next++;
        return noise(next - at);
      }
      const limit = Math.min(end, at + max);
      const first = contentStart(bytes, at, limit);
      if (shared && first === at + max) return noise(max - 1, 'Idle flags between frames.');
      if (shared && first === end && context.final) return noise(end - at, 'Idle flags between frames.');

      const last = nextDelimiter(bytes, first, limit);
      if (last >= limit) {
        if (limit < at + max) return MORE;
        return cutShort(
          max,
          'malformed',
          `No end byte ${hexNumber(stop)} came within ${max} bytes, the longest frame.`,
        );
      }
      if (bytes[last] === stop) return whole(last + 1 - at);
      // Start bytes in a row are one run of noise, not a row each.
      if (last === first) return noise(1, `The start byte ${hexNumber(start!)} is followed by another.`);
      return cutShort(last - at, abandoned, `A new frame began before this one's end byte ${hexNumber(stop)}.`);
    },
    unwrap(wire) {
      const first = contentStart(wire, 0, wire.length);
      return unescapeBytes(wire, first, Math.min(wire.length, nextDelimiter(wire, first, wire.length)), escape);
    },
    wrap(content) {
      const clash = escape ? undefined : content.find((byte) => byte === stop || byte === start);
      if (clash !== undefined) throw new UsageError(`A frame cannot hold the delimiter ${hexNumber(clash)}.`);
      const body = escape ? escapeBytes(content, escape) : content;
      return Uint8Array.from([...(start === undefined ? [] : [start]), ...body, stop]);
    },
  };
}
