import { type CutContext, cutShort, type Framing, noise, whole } from '../framing.ts';

export interface DatagramSpec {
  max: number;
  /** The size that the datagram at `at` says it has. A shorter one is truncated. */
  claims?(bytes: Uint8Array, at: number, end: number, context: CutContext): number;
}

/** Each read is one frame, as with UDP and HID reports. */
export function datagram({ max, claims }: DatagramSpec): Framing {
  return {
    max,
    datagram: true,
    cut(bytes, at, end, context) {
      const size = end - at;
      if (size > max) return noise(size, `This read has ${size} bytes, but the longest frame has ${max}.`);
      const claimed = claims?.(bytes, at, end, context) ?? 0;
      return size < claimed
        ? cutShort(size, 'truncated', `The frame has ${size} of its ${claimed} bytes.`)
        : whole(size);
    },
  };
}
