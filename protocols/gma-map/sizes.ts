// Creature size codes.
import type { Creature } from './model.ts';

/** In grid squares. Reach counts from the edge of the creature's space. */
export interface Size {
  space: number;
  natural: number;
  extended: number;
}

const FEET_PER_SQUARE = 5;
/** From this format on, a code may spell out its reach and space in feet. */
const FIRST_EXTENDED_VERSION = 21;

const size = (space: number, natural: number, extended = 2 * natural): Size => ({ space, natural, extended });

const MEDIUM = size(1, 1);
/** Capitals are tall creatures, small letters long ones. */
// prettier-ignore
const CATEGORIES = new Map(
  Object.entries({
    F: size(0.1, 0), D: size(0.2, 0), T: size(0.5, 0), S: MEDIUM, M: MEDIUM,
    f: size(0.1, 0), d: size(0.2, 0), t: size(0.5, 0), s: MEDIUM, m: MEDIUM,
    L: size(2, 2), H: size(3, 3), G: size(4, 4), C: size(6, 6),
    l: size(2, 1), h: size(3, 2), g: size(4, 3), c: size(6, 4),
  }),
);
const OLD_SPECIALS = new Map(
  Object.entries({ L0: size(2, 0), l0: size(2, 0), M20: size(1, 1, 4), m20: size(1, 1, 4), C80: size(16, 16) }),
);
const SQUARES = /^\d+(\.\d+)?$/;
/** letter[natural][->extended][=space][:comment] */
const EXTENDED = /^([a-z])(\d+)?(?:->(\d+))?(?:=(\d+))?(?::.*)?$/is;

export function parseSize(code: string, version = 17): Size | undefined {
  if (SQUARES.test(code)) return size(Number(code), Math.floor(Number(code)));
  if (version < FIRST_EXTENDED_VERSION && OLD_SPECIALS.has(code)) return OLD_SPECIALS.get(code);
  const [, letter, ...feet] = EXTENDED.exec(code) ?? [];
  const category = CATEGORIES.get(letter);
  if (!category) return undefined;
  const [natural, extended, space] = feet.map((value) => (value ? Number(value) / FEET_PER_SQUARE : undefined));
  return size(space ?? category.space, natural ?? category.natural, extended);
}

/** The code that applies when no temporary size does. */
export const ownSizeCode = (creature: Creature): string => creature.Size || (creature.SkinSize[creature.Skin] ?? '');

/** The space and reach that a creature is drawn with. */
export function sizeOf(creature: Creature, version?: number): Size {
  const own = parseSize(creature.DispSize || ownSizeCode(creature), version) ?? MEDIUM;
  const custom = creature.CustomReach;
  if (custom?.Enabled) return size(own.space, custom.Natural / FEET_PER_SQUARE, custom.Extended / FEET_PER_SQUARE);
  const hasArea = !creature.DispSize && (version ?? 0) < FIRST_EXTENDED_VERSION;
  return { ...((hasArea && parseSize(creature.Area, version)) || own), space: own.space };
}

export const sameSize = (a?: Size, b?: Size): boolean =>
  a?.space === b?.space && a?.natural === b?.natural && a?.extended === b?.extended;

/** The format 17 code nearest to one of a file of this version. A code that format 17 has is never changed. */
export function oldSizeCode(code: string, version?: number): string {
  const wanted = parseSize(code, version);
  if (!wanted || CATEGORIES.has(code) || OLD_SPECIALS.has(code) || SQUARES.test(code)) return code;
  const candidates = [code[0], ...[...OLD_SPECIALS.keys()].filter((special) => special[0] === code[0])];
  return candidates.find((candidate) => sameSize(parseSize(candidate), wanted)) ?? code[0];
}
