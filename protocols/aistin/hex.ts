// Bytes travel as pairs of hex digits, low byte first. The spec calls that order "big-endian" throughout.
import { digits, fromLatin1, hexDigit, type Reader, toHex, type Wire } from '../kit/index.ts';

const pair = digits(16, { fewest: 2, most: 2 });

export const lowFirst = (number: number, size: number): number[] =>
  Array.from({ length: size }, (_, i) => Math.floor(number / 256 ** i) & 0xff);

export const fromLowFirst = (bytes: Uint8Array, at: number, size: number): number =>
  bytes.subarray(at, at + size).reduceRight((number, byte) => number * 256 + byte, 0);

export const spellHex = (bytes: ArrayLike<number>): Uint8Array => fromLatin1(toHex(bytes, ''));

/** An unsigned integer of so many bytes. */
export const hexPairs = (size: number): Wire => ({
  size: 2 * size,
  min: 0,
  max: 256 ** size - 1,
  read(reader, slot) {
    let number = 0;
    for (let i = 0; i < size; i++) {
      const byte = pair.read(reader, slot);
      if (byte === undefined) return undefined;
      number += byte * 256 ** i;
    }
    return number;
  },
  write: (number) => spellHex(lowFirst(number, size)),
});

/** The bytes that the hex digits left to the reader stand for. The reader stays where it is. */
export function bytesAhead({ bytes, pos, left }: Reader): Uint8Array {
  const ahead = new Uint8Array(left >> 1);
  for (let i = 0; i < ahead.length; i++)
    ahead[i] = hexDigit(bytes[pos + 2 * i]) * 16 + hexDigit(bytes[pos + 2 * i + 1]);
  return ahead;
}

/** The bytes before the first zero. */
export const beforeZero = (bytes: Uint8Array): Uint8Array =>
  bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : undefined);
