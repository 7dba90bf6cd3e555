import { type Framing, fromLatin1, line, MORE, noise, whole } from '../kit/index.ts';

const COMMA = 0x2c;
const isPrintable = (byte: number) => byte > 0x20 && byte < 0x7f;
const isDigit = (byte: number) => byte >= 0x30 && byte <= 0x39;
const isCapital = (byte: number) => byte >= 0x41 && byte <= 0x5a;

/** `@` before an event, or `~` before an error. */
export const isReplyMark = (byte: number): boolean => byte === 0x40 || byte === 0x7e;

const lines = line({ max: 4096, starts: isPrintable });

/** Whether the bytes at `at` begin as a message does. Nothing at or after `end` is looked at. */
function hasHeader(bytes: Uint8Array, at: number, end: number): boolean {
  const comma = at + (isReplyMark(bytes[at]) ? 2 : 1);
  return bytes[at] === 0x21 || (comma < end && bytes[comma] === COMMA);
}

/** Where junk at the start of a line ends, or `at`. */
function junkEnd(bytes: Uint8Array, at: number, end: number, afterNoise: boolean): number {
  if (hasHeader(bytes, at, end)) return at;
  // The Java library's TCP bridge puts a 16-bit length first. Its low byte can be printable.
  if (afterNoise && bytes[at] === ((end - at - 1) & 0xff) && hasHeader(bytes, at + 1, end)) return at + 1;
  let junk = at;
  for (let i = at; i < end; i++) {
    const byte = bytes[i];
    if (isPrintable(byte) || byte === 0x20 || byte === 0x0a || byte === 0x0d) continue;
    junk = i + 1;
    if (junk < end && isPrintable(bytes[junk]) && hasHeader(bytes, junk, end)) return junk;
  }
  return junk > at ? end : at;
}

/** The services whose requests hold nothing but numbers. */
const NUMERIC_SERVICES = fromLatin1('#ISDTPMEAGHBRN');

/** The size of a request that the next one follows without a line feed, or 0. */
function runOnSize(bytes: Uint8Array, at: number, end: number): number {
  if (end - at < 5 || bytes[at + 1] !== COMMA || !isPrintable(bytes[at + 2])) return 0;
  if (!NUMERIC_SERVICES.includes(bytes[at])) return 0;
  let next = at + 3;
  while (next < end && (isDigit(bytes[next]) || bytes[next] === COMMA || bytes[next] === 0x2d)) next++;
  if (next > at + 3 && (bytes[at + 3] !== COMMA || !isDigit(bytes[next - 1]))) return 0;
  const isService = isCapital(bytes[next]) || bytes[next] === 0x23;
  return next + 1 < end && isService && bytes[next + 1] === COMMA ? next - at : 0;
}

export const framing: Framing = {
  ...lines,
  cut(bytes, at, end, context) {
    const runOn = runOnSize(bytes, at, Math.min(end, at + 64));
    if (runOn > 0) return whole(runOn, undefined, 'The request has no line feed. The firmware copes with that.');
    const cut = lines.cut(bytes, at, end, context);
    if (cut?.status === 'noise' || (cut === MORE && !context.final)) return cut;
    const junk = junkEnd(bytes, at, cut ? at + cut.size : end, context.skipped > 0);
    return junk > at ? noise(junk - at) : cut;
  },
};
