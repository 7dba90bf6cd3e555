// Nothing marks a packet but its type byte, so the type alone decides where the next one starts.
import { type Framing, MORE, noise, type Role, whole } from '../kit/index.ts';

const UPDATE = 7;
const CLIENT_SIZES: Record<number, number> = { 0: 1, 2: 8, 3: 5 };
const SERVER_SIZES: Record<number, number> = { 1: 2, 4: 5, 5: 3, 6: 4, [UPDATE]: 4, 8: 7 };

const fixedSize = (type: number, from: Role | undefined): number =>
  (from !== 'device' && CLIENT_SIZES[type]) || (from !== 'host' && SERVER_SIZES[type]) || 0;

export const framing: Framing = {
  max: SERVER_SIZES[UPDATE] + 0xffffff,
  cut(bytes, at, end, { from }) {
    let start = at;
    while (start < end && fixedSize(bytes[start], from) === 0) start++;
    if (start > at) return noise(start - at, 'These bytes are no packet type that this side sends.');

    let size = fixedSize(bytes[at], from);
    if (bytes[at] === UPDATE && at + size <= end) size += (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return at + size <= end ? whole(size) : MORE;
  },
};
