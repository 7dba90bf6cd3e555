// An RTU frame has no length field and a PC cannot see the pauses, so its size comes from its function and its role.
import { type Frame, MORE, type Role } from '../kit/index.ts';

export const MAX_FRAME = 256;
/** The function has no layout that gives a size in this role. */
export const UNKNOWN = 0;

/** By function: the size without counted data, and the position of the byte count if there is one. */
type Sizes = Record<number, [size: number, countAt?: number]>;

const COUNTED: Sizes[number] = [5, 2];
const REQUEST: Sizes = {
  1: [8],
  2: [8],
  3: [8],
  4: [8],
  5: [8],
  6: [8],
  7: [4],
  8: [8],
  0x0b: [4],
  0x0c: [4],
  0x0f: [9, 6],
  0x10: [9, 6],
  0x11: [4],
  0x14: COUNTED,
  0x15: COUNTED,
  0x16: [10],
  0x17: [13, 10],
  0x18: [6],
  0x2b: [7],
};
const RESPONSE: Sizes = {
  1: COUNTED,
  2: COUNTED,
  3: COUNTED,
  4: COUNTED,
  5: [8],
  6: [8],
  7: [5],
  8: [8],
  0x0b: [8],
  0x0c: COUNTED,
  0x0f: [8],
  0x10: [8],
  0x11: COUNTED,
  0x14: COUNTED,
  0x15: COUNTED,
  0x16: [10],
  0x17: COUNTED,
  0x18: [6, 3],
};

export const isPublic = (code: number): boolean => code in REQUEST;
export const isWrite = (code: number): boolean => [5, 6, 0x0f, 0x10, 0x15, 0x16, 0x17].includes(code);
export const isMakers = (code: number): boolean => (code >= 65 && code <= 73) || (code >= 100 && code <= 110);

function identificationSize(bytes: Uint8Array, at: number, end: number) {
  if (end - at < 8) return MORE;
  let size = 8;
  for (let objects = bytes[at + 7]; objects > 0 && size < MAX_FRAME; objects--) {
    if (at + size + 2 > end) return MORE;
    size += 2 + bytes[at + size + 1];
  }
  return size + 2;
}

function claimedSize(role: Role, bytes: Uint8Array, at: number, end: number): number | typeof MORE {
  const code = bytes[at + 1];
  if (code > 0x80) return role === 'device' ? 5 : UNKNOWN;
  if (code === 0x2b) {
    if (end - at < 3) return MORE;
    if (bytes[at + 2] !== 0x0e) return UNKNOWN;
    if (role === 'device') return identificationSize(bytes, at, end);
  }
  const layout = (role === 'host' ? REQUEST : RESPONSE)[code];
  if (!layout) return UNKNOWN;
  const countAt = layout[1];
  if (countAt === undefined) return layout[0];
  return at + countAt < end ? layout[0] + bytes[at + countAt] : MORE;
}

/** The size of the frame at `at` if `role` sent it. At least two bytes must be there. */
export function sizeAs(role: Role, bytes: Uint8Array, at: number, end: number): number | typeof MORE {
  const size = claimedSize(role, bytes, at, end);
  return size !== MORE && size > MAX_FRAME ? UNKNOWN : size;
}

/** Whether the bytes at `at` have the unit and function of a response to `request`. */
export const addresses = (request: Frame | undefined, bytes: Uint8Array, at: number): request is Frame =>
  request !== undefined &&
  bytes[at] === request.content.bytes[0] &&
  (bytes[at + 1] & 0x7f) === request.content.bytes[1];

export const quantityOf = ({ content: { bytes } }: Frame): number => (bytes[4] << 8) | bytes[5];

/** The size that a read request implies for its response, or undefined for other functions. */
export function impliedSize(request: Frame): number | undefined {
  const code = request.content.bytes[1];
  const quantity = quantityOf(request);
  if (code === 1 || code === 2) return 5 + Math.ceil(quantity / 8);
  return code === 3 || code === 4 || code === 0x17 ? 5 + 2 * quantity : undefined;
}

/**
 * The role to try first for a frame whose direction tells nothing.
 * Six bytes must be there, or all that there will be.
 */
export function likelyRole(bytes: Uint8Array, at: number, end: number, request: Frame | undefined): Role {
  const code = bytes[at + 1];
  if (code > 0x80) return 'device';
  if (addresses(request, bytes, at)) {
    const implied = impliedSize(request);
    if (implied === undefined || at + 2 >= end || implied === 5 + bytes[at + 2]) return 'device';
  }
  // Registers come in pairs of bytes, so an odd byte here is part of an address.
  if ((code === 3 || code === 4) && at + 2 < end && bytes[at + 2] % 2 === 1) return 'host';
  // A response followed by a stray 00 passes the CRC as a request too, but with an absurd quantity.
  const quantity = at + 5 < end ? (bytes[at + 4] << 8) | bytes[at + 5] : 1;
  return code <= 4 && (quantity === 0 || quantity > (code <= 2 ? 2000 : 125)) ? 'device' : 'host';
}

export const otherRole = (role: Role): Role => (role === 'host' ? 'device' : 'host');
