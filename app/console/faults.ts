import { plural } from '../../protocols/kit/bytes.ts';
import { UsageError } from '../../protocols/kit/errors.ts';

/** Damage done to a frame on purpose. A wrong length or checksum needs none: it is a value like any other. */
export interface Faults {
  /** Bits to invert. Bytes count from 0, or from the end when negative; bit 0 is the lowest. */
  flip?: { byte: number; bit: number }[];
  /** How many bytes to keep; when negative, how many to drop from the end. */
  cut?: number;
}

export function withFaults(frame: Uint8Array, { flip = [], cut }: Faults = {}): Uint8Array {
  const bytes = Uint8Array.from(frame);
  const { length } = bytes;
  const size = `The frame has ${plural(length, 'byte')}`;
  for (const { byte, bit } of flip) {
    if (byte >= length || byte < -length) throw new UsageError(`${size}: flip a bit in byte 0 to ${length - 1}.`);
    bytes[byte < 0 ? length + byte : byte] ^= 1 << bit;
  }
  if (cut === undefined) return bytes;
  if (cut === 0 || Math.abs(cut) >= length) throw new UsageError(`${size}: a cut must keep some and drop some.`);
  return bytes.slice(0, cut);
}
