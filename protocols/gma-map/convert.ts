import { Losses } from './losses.ts';
import type { Loss } from './losses.ts';
import type { MapDocument } from './model.ts';
import { writeJson } from './write-json.ts';
import { writeTcl } from './write-tcl.ts';

export type TargetVersion = 17 | 20;

/** The version that has the syntax that this map has not. */
export const otherVersion = (map: MapDocument): TargetVersion => (map.syntax === 'tcl' ? 20 : 17);

/** The file in pieces, so that a large one is never held whole. `losses` is complete once they have all been taken. */
export const writeMap = (map: MapDocument, to: TargetVersion, losses: Losses): Generator<string> =>
  to === 17 ? writeTcl(map, losses) : writeJson(map, losses);

/** Converts in memory, keeping only about the first `maxLength` characters but listing every loss. */
export function convertMap(
  map: MapDocument,
  to: TargetVersion,
  maxLength = Infinity,
): { text: string; losses: Loss[] } {
  const losses = new Losses();
  let text = '';
  for (const piece of writeMap(map, to, losses)) if (text.length < maxLength) text += piece;
  return { text, losses: losses.list };
}
