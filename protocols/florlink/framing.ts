// XBee API frames: 7E, a length, the frame data and a checksum. API mode 2 escapes four bytes after the 7E.
import {
  type Content,
  type Cut,
  type CutContext,
  cutShort,
  type Escape,
  escapeBytes,
  type Framing,
  u16beAt,
} from '../kit/index.ts';
import {
  MORE,
  NO_START,
  noise,
  type Options,
  type Role,
  sized,
  SUM8_INVERTED,
  unescapeBytes,
  whole,
} from '../kit/index.ts';

export const START = 0x7e;
const ESCAPE: Escape = { byte: 0x7d, special: [0x7e, 0x7d, 0x11, 0x13], xor: 0x20 };
const HEADER = 3;
/** No XBee takes this much. The limit keeps a stray 7E from holding back up to 64 KB. */
export const MAX_LENGTH = 2048;
const MAX_PLAIN = HEADER + MAX_LENGTH + 1;
/** After this much noise, a false start byte is no longer worth a sentence. */
const EXPLAINED_NOISE = 16;

const TOO_LONG = `A start byte 0x7E is followed by a length above ${MAX_LENGTH}.`;
const TRY_MODE_2 = 'The frame holds escapes: if the radio has AP=2, use the option apiMode=2.';
const TRY_MODE_1 =
  'The frame holds bytes that API mode 2 would escape: if the radio has AP=1, use the option apiMode=1.';

/** Frame types with the top bit set come from the radio. */
export const senderOf = (frameType: number): Role => (frameType & 0x80 ? 'device' : 'host');

export const lengthAt = (bytes: Uint8Array, at: number) => u16beAt(bytes, at + 1);

const holdsEscapes = (wire: Uint8Array) =>
  wire.some((byte, at) => byte === ESCAPE.byte && ESCAPE.special.includes(wire[at + 1] ^ 0x20));

const byLength = sized({
  sync: [START],
  header: HEADER,
  max: MAX_PLAIN,
  size(bytes, at, { skipped }) {
    if (lengthAt(bytes, at) <= MAX_LENGTH) return HEADER + lengthAt(bytes, at) + 1;
    return skipped > EXPLAINED_NOISE ? NO_START : TOO_LONG;
  },
});

function cutPlain(bytes: Uint8Array, at: number, end: number, context: CutContext): Cut | typeof MORE {
  if (bytes[at] !== START || end - at < HEADER) return byLength.cut(bytes, at, end, context);
  const last = at + HEADER + lengthAt(bytes, at);
  const from = context.from ?? senderOf(bytes[at + HEADER]);
  const complete = last < end && last - at < MAX_PLAIN;
  if (complete && SUM8_INVERTED.compute(bytes, at + HEADER, last) === bytes[last]) return whole(last + 1 - at, from);

  const cut = byLength.cut(bytes, at, end, context);
  if (!cut && !context.final) return MORE;
  const size = cut?.size ?? end - at;
  if (!holdsEscapes(bytes.subarray(at, at + size))) return cut && !cut.status ? whole(size, from) : cut;
  if (!cut) return cutShort(size, 'truncated', `The frame is incomplete. ${TRY_MODE_2}`);
  return cut.status ? noise(size, TRY_MODE_2) : whole(size, from, TRY_MODE_2);
}

function cutEscaped(bytes: Uint8Array, at: number, end: number, context: CutContext): Cut | typeof MORE {
  let next = at + 1;
  if (bytes[at] !== START) {
    while (next < end && bytes[next] !== START) next++;
    return noise(next - at);
  }
  let [length, frameType, sum] = [0, 0, 0];
  let unescaped = false;
  for (let index = 1; index <= HEADER + length; index++) {
    const escaped = next < end && bytes[next] === ESCAPE.byte;
    if (escaped) next++;
    if (next >= end) return MORE;
    if (bytes[next] === START) {
      // Start bytes in a row are one run of noise, not a row each.
      if (next === at + 1) return noise(1, 'The start byte 0x7E is followed by another.');
      return cutShort(next - at, 'truncated', `A new frame began inside this one.${unescaped ? ` ${TRY_MODE_1}` : ''}`);
    }
    const byte = escaped ? bytes[next++] ^ 0x20 : bytes[next++];
    unescaped ||= !escaped && (byte === 0x11 || byte === 0x13);
    if (index < HEADER) length = (length << 8) | byte;
    else sum += byte;
    if (index === HEADER) frameType = byte;
    if (length > MAX_LENGTH) return noise(1, TOO_LONG);
  }
  return whole(
    next - at,
    context.from ?? senderOf(frameType),
    unescaped && (sum & 0xff) !== 0xff ? TRY_MODE_1 : undefined,
  );
}

const plain: Framing = { max: MAX_PLAIN, cut: cutPlain };

const escaped: Framing = {
  max: 2 * MAX_PLAIN,
  cut: cutEscaped,
  unwrap: (wire): Content => unescapeBytes(wire, 0, wire.length, ESCAPE),
  wrap: (content) => Uint8Array.from([START, ...escapeBytes(content.subarray(1), ESCAPE)]),
};

export const framing = ({ apiMode }: Options): Framing => (apiMode === 2 ? escaped : plain);
