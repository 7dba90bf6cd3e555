// A frame is a line, except that a string with a byte count may hold line endings of its own.
import { concat, cutShort, type Framing, hexDigit, MORE, noise, printable, UsageError, whole } from '../kit/index.ts';

const [LF, CR, QUOTE, BEGIN, AT, COLON, DOLLAR] = Array.from("\n\r'>@:$", (char) => char.charCodeAt(0));
const MAX = 2048;

/** The firmware takes every code from 80h up as a quote, since word processors replace the plain one. */
export const startsComment = (byte: number): boolean => byte === QUOTE || byte >= 0x80;
const startsFrame = (byte: number) => byte === BEGIN || startsComment(byte);
const endsLine = (byte: number) => byte === LF || byte === CR;

/** `'` for a comment, else the message's letter in capitals. A message without one asks for the version. */
export function codeOf(content: Uint8Array): string {
  if (content[0] !== BEGIN) return "'";
  const capital = content[1] & ~0x20;
  return capital >= 0x41 && capital <= 0x5a ? String.fromCharCode(capital) : 'V';
}

/** Where a line ending can first be: after the counted string, if there is one. This may lie past `end`. */
function afterString(bytes: Uint8Array, at: number, end: number): number {
  // In an acknowledgement the count is only an echo.
  if (bytes[at] !== BEGIN || (at + 1 < end && (bytes[at + 1] | 0x20) === 0x61)) return at;
  for (let next = at + 1, count = 0; next < end; next++) {
    const byte = bytes[next];
    if (byte === DOLLAR) return next + 1 + count;
    if (byte === COLON || endsLine(byte) || startsComment(byte)) break;
    if (byte !== AT) continue;
    const first = next + 1;
    while (next + 1 < end && hexDigit(bytes[next + 1]) >= 0) next++;
    const length = next + 1 - first;
    if (length === 6 || length === 8) count = hexDigit(bytes[next - 1]) * 16 + hexDigit(bytes[next]);
  }
  return at;
}

function lineEnd(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && !endsLine(bytes[at])) at++;
  return Math.min(at, end);
}

export const framing: Framing = {
  max: MAX,
  cut(bytes, at, end, context) {
    const limit = Math.min(end, at + MAX);
    const isFull = limit === at + MAX;
    if (!startsFrame(bytes[at])) {
      const asked = context.request?.values.noFrame;
      const why = asked ? "Bare text, as bit 80h of the read's format code asks for." : undefined;
      const last = lineEnd(bytes, at, limit);
      if (last < limit) return noise(last + 1 - at, why);
      if (!isFull) return context.quiet ? noise(end - at, why) : MORE;
      // What is left of an endless line must not look like the start of one.
      let size = MAX - 1;
      while (size > 0 && startsFrame(bytes[at + size])) size--;
      return noise(size || MAX, why);
    }
    const last = lineEnd(bytes, afterString(bytes, at, limit), limit);
    if (last === limit) {
      return isFull ? cutShort(MAX, 'malformed', `No line ending came within ${MAX} bytes, the longest frame.`) : MORE;
    }
    if (bytes[last] === CR && last + 1 === limit && !isFull && !context.quiet) return MORE;
    return whole(last - at + (bytes[last] === CR && last + 1 < limit && bytes[last + 1] === LF ? 2 : 1));
  },
  unwrap(wire) {
    const bytes = wire.subarray(0, lineEnd(wire, afterString(wire, 0, wire.length), wire.length));
    const code = codeOf(bytes);
    const problem = "'RWDSAV".includes(code)
      ? undefined
      : `"${printable(code)}" is no message code: R, W, D, S, A or V.`;
    return { bytes, start: 0, problem };
  },
  wrap(content) {
    if (lineEnd(content, afterString(content, 0, content.length), content.length) < content.length) {
      throw new UsageError('A message is one line. Only a string with a count can hold a line break.');
    }
    return concat([content, [LF]]);
  },
};
