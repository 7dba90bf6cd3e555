// RS-485: a frame starts at a byte with bit 7 set, and ends where its command is complete.
import { type Content, cutShort, type Framing, MORE, noise, UsageError, whole } from '../kit/index.ts';
import { byteOf } from './codes.ts';
import { ledCommandEnd } from './usb-framing.ts';

export const [ALL_OFF, SINGLE, MULTIPLE] = [0x8, 0x9, 0xb];
const SET_MSB = 0x7e;
const LITERAL = 0x7f;
/** A header with 63 addresses and a list of 64 LEDs, every byte escaped, is shorter. */
const MAX = 512;

export const isForeign = (header: number): boolean => ![ALL_OFF, SINGLE, MULTIPLE].includes(header >> 4);

/** Where the command letter is in a frame's content. */
export const letterAt = (content: Uint8Array): number => (content[0] >> 4 === MULTIPLE ? 2 + (content[1] ?? 0) : 1);

function unescape(wire: Uint8Array): Content {
  if (isForeign(wire[0]) || !(wire.includes(SET_MSB) || wire.includes(LITERAL))) return { bytes: wire, start: 0 };
  const bytes: number[] = [];
  const offsets: number[] = [];
  let at = 0;
  for (; at < wire.length; at++) {
    const byte = wire[at];
    const isEscape = byte === SET_MSB || byte === LITERAL;
    if (isEscape && at + 1 === wire.length) break;
    offsets.push(at);
    bytes.push(isEscape ? wire[++at] | (byte === SET_MSB ? 0x80 : 0) : byte);
  }
  return { bytes: Uint8Array.from(bytes), start: 0, offsets: [...offsets, at] };
}

const escape = (byte: number) => (byte > 0x7f ? [SET_MSB, byte & 0x7f] : byte >= SET_MSB ? [LITERAL, byte] : [byte]);

/** The wire size of the command in these bytes, if they hold all of it. -1 if they never will. */
function commandSize(wire: Uint8Array, isLed: (byte: number) => boolean): number | undefined {
  const { bytes, offsets } = unescape(wire);
  const first = letterAt(bytes);
  if (first >= bytes.length) return undefined;
  const last = bytes[first] === byteOf('=') ? first + 5 : ledCommandEnd(bytes, first, bytes.length, isLed);
  return last > bytes.length ? undefined : (offsets?.[last] ?? last);
}

export const busFraming = (isLed: (byte: number) => boolean): Framing => ({
  max: MAX,
  cut(bytes, at, end, context) {
    const limit = Math.min(end, at + MAX);
    if (bytes[at] >> 4 === ALL_OFF) return whole(1, 'host');
    let next = at + 1;
    while (next < limit && bytes[next] < 0x80) next++;
    const size = next - at;
    if (bytes[at] < 0x80) return noise(size, 'These bytes follow no header.');
    const isCutOff = next < limit || size === MAX;
    if (isForeign(bytes[at])) return isCutOff || context.quiet ? whole(size, 'host') : MORE;

    const complete = commandSize(bytes.subarray(at, next), isLed);
    if (complete === undefined) {
      if (!isCutOff) return MORE;
      return cutShort(size, 'malformed', 'The next header came before this command was complete.', 'host');
    }
    const frame = context.probe(bytes, at, complete < 0 ? size : complete, 'host');
    if (frame.status === 'ok') return whole(complete, 'host');
    // After a bad command the unit ignores everything up to the next header.
    if (!isCutOff && !context.quiet) return MORE;
    const unknown = 'The header is followed by no command letter.';
    return cutShort(size, 'malformed', (frame.message && frame.problems?.[0]) || unknown, 'host');
  },
  unwrap: unescape,
  wrap(content) {
    const rest = [...content.subarray(1)];
    if (!isForeign(content[0])) return Uint8Array.from([content[0], ...rest.flatMap(escape)]);
    if (rest.some((byte) => byte > 0x7f))
      throw new UsageError('data cannot hold a byte above 7F, which would be a header.');
    return content;
  },
});
