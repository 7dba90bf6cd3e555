// A message is raw and may hold "!", CR and LF, so packets are cut by their length, never by the line.
import { type CutContext, type Framing, hexDigit, MORE, noise, whole } from '../kit/index.ts';

const BANG = 0x21;
const SHORT_PACKET = 14;
const OVERHEAD = 15;
export const MAX_MESSAGE = 0xfff;

const hasMessage = (type: number) => type === 0x3f || type === 0x23;
const isType = (byte: number) => hasMessage(byte) || byte === BANG || byte === 0x7e;
const endsAt = (bytes: Uint8Array, end: number) => bytes[end - 2] === 0x0d && bytes[end - 1] === 0x0a;

/** The number in `bytes[from..to)`, or -1. */
export function hexAt(bytes: Uint8Array, from: number, to: number): number {
  let number = 0;
  for (let at = from; at < to; at++) {
    const digit = hexDigit(bytes[at]);
    if (digit < 0) return -1;
    number = number * 16 + digit;
  }
  return number;
}

/** The size that a header at `at` claims, or 0 where there is no header. */
function claimedSize(bytes: Uint8Array, at: number, end: number): number | typeof MORE {
  if (bytes[at] !== BANG) return 0;
  if (at + 1 === end) return MORE;
  if (!isType(bytes[at + 1])) return 0;
  const headerEnd = at + (hasMessage(bytes[at + 1]) ? 9 : 8);
  // One wrong digit is a damaged packet; more, or another "!", is other text.
  for (let i = at + 2, wrong = 0; i < Math.min(end, headerEnd); i++) {
    if (hexDigit(bytes[i]) < 0 && (++wrong > 1 || bytes[i] === BANG)) return 0;
  }
  if (headerEnd > end) return MORE;
  if (!hasMessage(bytes[at + 1])) return SHORT_PACKET;
  const length = hexAt(bytes, at + 6, headerEnd);
  return length < 0 ? 0 : length + OVERHEAD;
}

/** Where the first properly ended packet starts in `from..to`, or -1. */
function packetWithin(bytes: Uint8Array, from: number, to: number, end: number, { quiet }: CutContext) {
  for (let at = from; at < to; at++) {
    const size = claimedSize(bytes, at, end);
    if (size === 0) continue;
    if (size === MORE || at + size > end) {
      if (!quiet) return MORE;
    } else if (endsAt(bytes, at + size)) return at;
  }
  return -1;
}

export const framing: Framing = {
  max: MAX_MESSAGE + OVERHEAD,
  cut(bytes, at, end, context) {
    let start = at;
    while (start < end && claimedSize(bytes, start, end) === 0) start++;
    if (start > at) return noise(start - at);

    const size = claimedSize(bytes, at, end) ?? Infinity;
    const complete = at + size <= end;
    if (!complete && !context.quiet) return MORE;
    const ended = complete && endsAt(bytes, at + size);
    if (ended && context.probe(bytes, at, size).status === 'ok') return whole(size);

    const inner = packetWithin(bytes, at + 1, Math.min(end, at + size), end, context);
    if (inner === MORE) return MORE;
    if (inner >= 0) return noise(inner - at, 'This looks like the start of a packet, but another begins inside it.');
    if (!complete) return MORE;
    return ended || hexAt(bytes, at + 2, at + 8) >= 0 ? whole(size) : noise(1);
  },
};
