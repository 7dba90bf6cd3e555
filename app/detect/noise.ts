// What to say of a live bus that yields nothing but noise.
import { isAsciiText } from '../../protocols/kit/bytes.ts';
import type { Read } from '../capture/read.ts';

/** Fewer bytes than this may be the tail of a frame, or the glitch of a plug. */
export const ENOUGH_NOISE = 64;

export const WRONG_BAUD = 'The baud rate may be wrong, or the parity; on RS-485, A and B may be swapped.';

/** Readable text proves the line settings right, whatever its protocol is. */
export function isReadable(reads: Read[]): boolean {
  const bytes = reads.flatMap((read) => [...read.bytes.subarray(0, 1024)]);
  return bytes.filter(isAsciiText).length >= bytes.length * 0.95;
}
