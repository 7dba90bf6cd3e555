import { concat } from '../../../protocols/kit/bytes.ts';

export const TCP = 6;
export const UDP = 17;
const IPV6_FRAGMENT = 44;
const IPV6_EXTENSIONS = [0, 43, IPV6_FRAGMENT, 60];
const MOST_UNFINISHED = 256;
const MOST_FRAGMENTS = 256;

export interface Datagram {
  protocol: number;
  source: string;
  target: string;
  body: Uint8Array;
  /** Bytes of the body that were not captured. */
  missing: number;
  fragment?: { id: number; offset: number; more: boolean };
}

/** Reads an IPv4 or IPv6 header; undefined if it is neither. */
export function readIp(bytes: Uint8Array): Datagram | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = bytes[0] >> 4;
  if (version === 4 && bytes.length >= 20) {
    const header = (bytes[0] & 15) * 4;
    // A network card that splits segments itself is handed them with a length of 0.
    const size = view.getUint16(2) || bytes.length;
    if (header < 20 || size < header) return undefined;
    const place = view.getUint16(6);
    return {
      protocol: bytes[9],
      source: `${bytes[12]}.${bytes[13]}.${bytes[14]}.${bytes[15]}`,
      target: `${bytes[16]}.${bytes[17]}.${bytes[18]}.${bytes[19]}`,
      body: bytes.subarray(header, size),
      missing: Math.max(0, size - bytes.length),
      fragment:
        place & 0x3fff ? { id: view.getUint16(4), offset: (place & 0x1fff) * 8, more: !!(place & 0x2000) } : undefined,
    };
  }
  if (version !== 6 || bytes.length < 40) return undefined;
  const size = view.getUint16(4) > 0 ? 40 + view.getUint16(4) : bytes.length;
  let protocol = bytes[6];
  let at = 40;
  let fragment: Datagram['fragment'];
  while (IPV6_EXTENSIONS.includes(protocol)) {
    if (at + 8 > bytes.length) return undefined;
    if (protocol === IPV6_FRAGMENT) {
      fragment = { id: view.getUint32(at + 4), offset: view.getUint16(at + 2) & ~7, more: !!(bytes[at + 3] & 1) };
    }
    protocol = bytes[at];
    at += 8 + bytes[at + 1] * 8;
  }
  const [source, target] = [ipv6Address(view, 8), ipv6Address(view, 24)];
  return {
    protocol,
    source,
    target,
    body: bytes.subarray(at, size),
    missing: Math.max(0, size - bytes.length),
    fragment,
  };
}

function ipv6Address(view: DataView, at: number): string {
  const groups = Array.from({ length: 8 }, (_, i) => view.getUint16(at + i * 2).toString(16));
  return `[${groups.join(':').replace(/(^|:)0(:0)+(:|$)/, '::')}]`;
}

/** Puts fragmented datagrams together again. */
export class Fragments {
  private readonly waiting = new Map<string, Map<number, Datagram>>();
  private dropped = 0;

  get incomplete(): number {
    return this.dropped + this.waiting.size;
  }

  /** The whole datagram, once this part completes it. */
  join(part: Datagram): Datagram | undefined {
    if (!part.fragment) return part;
    const key = `${part.source} ${part.target} ${part.fragment.id}`;
    const parts = this.waiting.get(key) ?? new Map<number, Datagram>();
    if (parts.size < MOST_FRAGMENTS) parts.set(part.fragment.offset, part);
    this.waiting.set(key, parts);
    if (this.waiting.size > MOST_UNFINISHED) {
      const [oldest] = this.waiting.keys();
      this.waiting.delete(oldest);
      this.dropped++;
    }
    const bodies = [];
    for (let at = 0, next = parts.get(0); next?.body.length; next = parts.get(at)) {
      bodies.push(next.body);
      at += next.body.length;
      if (next.fragment?.more) continue;
      this.waiting.delete(key);
      return { ...next, body: concat(bodies) };
    }
    return undefined;
  }
}
