// `map render`.
import { extname } from 'node:path';
import { buildScene, layersOf, levelsOf } from '../../protocols/gma-map/draw/scene.ts';
import { writeSvg } from '../../protocols/gma-map/draw/svg.ts';
import { picturesOf, sizesOf } from '../../protocols/gma-map/pictures.ts';
import { titleOf } from '../../protocols/gma-map/summary.ts';
import { plural } from '../../protocols/kit/bytes.ts';
import { unknownName, UsageError } from '../../protocols/kit/errors.ts';
import { findPictures } from './find-pictures.ts';
import { isFolder } from './folders.ts';
import { identityOf, loadMap } from './map-file.ts';
import { writePieces } from './output.ts';
import { problemLines, warn } from './report.ts';

export interface RenderOptions {
  grid: boolean;
  combat: boolean;
  hidden?: boolean;
  dark?: boolean;
  level?: string[];
  layer?: string[];
  images?: string[];
}

/** Those of `all` that were not asked for. */
function omitted<T>(what: string, all: T[], wanted?: string[]): Set<T> {
  const names = all.map(String);
  const unknown = wanted?.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new UsageError(unknownName(what, unknown, names, '"buslens map info" lists them.'));
  return new Set(wanted && all.filter((item) => !wanted.includes(String(item))));
}

export async function render(path: string, output: string, options: RenderOptions): Promise<void> {
  if (!['', '.svg'].includes(extname(output).toLowerCase())) {
    throw new UsageError(`This command writes SVG: name the output NAME.svg. For a PNG, open the map in the window.`);
  }
  const source = await identityOf(path);
  if (source && source === (await identityOf(output)))
    throw new UsageError(`${output} is the map itself. Name another output.`);
  for (const folder of options.images ?? []) {
    if (!(await isFolder(folder))) throw new UsageError(`--images takes a folder, and ${folder} is not one.`);
  }

  const map = await loadMap(path);
  warn(problemLines(path, map.problems));
  const visibility = {
    grid: options.grid,
    combat: options.combat,
    hidden: Boolean(options.hidden),
    omittedLevels: omitted('level', levelsOf(map), options.level),
    omittedLayers: omitted('layer', layersOf(map), options.layer),
  };
  const { embedded, requests } = picturesOf(map);
  const pictures = [...embedded, ...(await findPictures(requests, path, options.images))];
  const sizes = sizesOf(pictures);
  const scene = buildScene(map, visibility, sizes);
  await writePieces(output, writeSvg(scene, { title: titleOf(map), theme: options.dark ? 'dark' : 'light', pictures }));

  const missing = scene.figures.filter(({ object }) => object.type === 'TILE' && !sizes.has(object.Image)).length;
  if (missing > 0)
    warn([`${path}: no image found for ${plural(missing, 'tile')}, drawn as placeholders (see --images).`]);
}
