// Where a command ends by its own grammar, for the links and the commands that have no ^D.
import { byteOf, charOf, DOLLAR, ESC } from './codes.ts';

/**
 * The end of the command whose letter is at `at`: past `end` if it is unfinished, and -1 if it has a bad field.
 * `isAll` says that no more of it is to be expected.
 */
export type CommandEnd = (bytes: Uint8Array, at: number, end: number, isAll: boolean) => number;
/** By letter in upper case. A command that is not listed is its letter alone. */
export type CommandEnds = Record<string, CommandEnd>;

export const TIMING_TAG = byteOf('/');
export const isListEnd = (byte: number): boolean => byte === DOLLAR || byte === ESC;

export const endOf = (ends: CommandEnds, ...[bytes, at, end, isAll]: Parameters<CommandEnd>): number =>
  ends[charOf(bytes[at]).toUpperCase()]?.(bytes, at, end, isAll) ?? at + 1;

/** So many characters after the letter. */
export const fixed =
  (count: number): CommandEnd =>
  (_, at) =>
    at + 1 + count;

/** So many characters, then text up to one of `stops`. */
export const textAfter =
  (count: number, stops = '\x1b'): CommandEnd =>
  (bytes, at, end) => {
    let next = at + 1 + count;
    while (next < end && !stops.includes(charOf(bytes[next]))) next++;
    return next + 1;
  };

/** The commands that both devices have. */
export function commonEnds(isLed: (byte: number) => boolean): CommandEnds {
  const list: CommandEnd = (bytes, at, end) => {
    let next = at + 1;
    while (next < end && isLed(bytes[next])) next++;
    return next >= end || isListEnd(bytes[next]) ? next + 1 : -1;
  };
  return {
    S: (bytes, at, end) => (at + 1 >= end || isLed(bytes[at + 1]) ? at + 2 : -1),
    L: list,
    '*': list,
    F(bytes, at, end, isAll) {
      if (at + 1 >= end || bytes[at + 1] !== TIMING_TAG) return list(bytes, at, end, isAll);
      const timing = bytes.subarray(at + 2, Math.min(end, at + 6));
      return timing.every((byte) => byte >= 48 && byte < 48 + 64) ? list(bytes, at + 5, end, isAll) : -1;
    },
    '=': (bytes, at) => at + ({ '*': 3, '&': 4 }[charOf(bytes[at + 1])] ?? 5),
    D: fixed(3),
    M: textAfter(1),
    B: textAfter(1, '$\x1b'),
  };
}
