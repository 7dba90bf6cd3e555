import { cutShort, delimited, type Framing, MORE, plural } from '../kit/index.ts';

const SOP = 0x8d;
const EOP = 0xd8;
const ESC = 0xab;
export const MAX_PACKET = 1024;
export const NOTIFICATION_SEQ = 0xff;

const [RESPONSE, HAS_TARGET, HAS_SOURCE, EXTENDED] = [0x01, 0x10, 0x20, 0x80];

/** The position after the flag bytes that begin at `at`: bit 7 of each says that another follows. */
export function afterFlags(content: Uint8Array, at: number): number {
  while (content[at] & EXTENDED) at++;
  return at + 1;
}

const didAt = (content: Uint8Array) =>
  afterFlags(content, 0) + (content[0] & HAS_TARGET ? 1 : 0) + (content[0] & HAS_SOURCE ? 1 : 0);

export const codeFor = (did: number, cid: number) => (did << 8) | cid;
export const partsOf = (code: number) => ({ did: code >> 8, cid: code & 0xff });

export function codeOf(content: Uint8Array): number | undefined {
  const at = didAt(content);
  return at + 1 < content.length ? codeFor(content[at], content[at + 1]) : undefined;
}

/** DID, CID and SEQ. Addresses are rewritten on the way, so they cannot pair a response with its command. */
export function exchangeOf(content: Uint8Array): number {
  const at = didAt(content);
  return (content[at] << 16) | (content[at + 1] << 8) | content[at + 2];
}

const packets = delimited({
  start: SOP,
  end: EOP,
  escape: { byte: ESC, special: [ESC, SOP, EOP], xor: 0x88, strict: true },
  max: MAX_PACKET,
});

export const framing: Framing = {
  ...packets,
  cut(bytes, at, end, context) {
    if (bytes[at] !== SOP || at + 1 === end || bytes[at + 1] !== SOP) return packets.cut(bytes, at, end, context);
    // Of start bytes in a row, the one before the last is a packet cut short, and any earlier ones are noise.
    if (at + 2 === end && !context.final) return MORE;
    if (at + 2 < end && bytes[at + 2] === SOP) return packets.cut(bytes, at, end, context);
    return cutShort(1, 'truncated', 'A new packet began right after this start byte.');
  },
  unwrap(wire, context) {
    const content = packets.unwrap!(wire, context);
    const { bytes } = content;
    // DID, CID, SEQ, a response's ERR, and CHK.
    const least = didAt(bytes) + (bytes[0] & RESPONSE ? 5 : 4);
    if (bytes.length < least) {
      content.problem ??= `The packet holds ${plural(bytes.length, 'byte')}, but its flags call for at least ${least}.`;
    }
    return content;
  },
};
