import { buildScene, DEFAULT_VISIBILITY, layersOf, levelsOf } from './draw/scene.ts';
import { PLAYER } from './model.ts';
import type { MapDocument } from './model.ts';

/** What `map info --json` prints. */
export function summarize(map: MapDocument) {
  const { meta, elements, creatures, problems } = map;
  const types: Record<string, number> = {};
  for (const { type } of elements) types[type] = (types[type] ?? 0) + 1;
  const players = creatures.filter(({ CreatureType }) => CreatureType === PLAYER).length;
  return {
    version: map.version ?? null,
    syntax: map.syntax,
    comment: meta.Comment,
    location: meta.Location,
    timestamp: meta.Timestamp,
    dateTime: meta.DateTime,
    elements: elements.length,
    types: Object.fromEntries(Object.entries(types).sort()),
    creatures: creatures.length,
    players,
    monsters: creatures.length - players,
    images: map.images.length,
    maps: map.references.length,
    unknownRecords: map.unknown.length,
    levels: levelsOf(map),
    layers: layersOf(map),
    bounds: buildScene(map, { ...DEFAULT_VISIBILITY, hidden: true }).bounds ?? null,
    errors: problems.errors,
    warnings: problems.warnings,
  };
}

export const titleOf = ({ meta }: MapDocument): string => meta.Location || meta.Comment;

export const describeFormat = ({ version, syntax }: MapDocument): string =>
  `${version ?? 'no header'} (${syntax === 'tcl' ? 'Tcl lists' : 'JSON records'})`;
