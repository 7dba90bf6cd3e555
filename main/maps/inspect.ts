// `map info` and `map check`.
import { describeFormat, summarize } from '../../protocols/gma-map/summary.ts';
import { plural } from '../../protocols/kit/bytes.ts';
import { forEachFile, listMaps } from './folders.ts';
import { loadMap } from './map-file.ts';
import { print, printJson, problemCounts, problemLines, warn } from './report.ts';

export async function info(path: string, { json }: { json?: boolean }): Promise<void> {
  const map = await loadMap(path);
  const summary = summarize(map);
  warn(problemLines(path, map.problems));
  if (json) return printJson({ file: path, ...summary });

  const { bounds, timestamp } = summary;
  const moment = new Date(timestamp * 1000);
  const types = Object.entries(summary.types).map(([type, count]) => `${count} ${type}`);
  const corners = bounds && [bounds.x, bounds.y, bounds.x + bounds.width, bounds.y + bounds.height].map(Math.round);
  const rows = {
    Format: describeFormat(map),
    Comment: summary.comment,
    Location: summary.location,
    Saved: summary.dateTime || (timestamp !== 0 && moment.toJSON()),
    Elements: `${summary.elements}${types.length > 0 ? ` (${types.join(', ')})` : ''}`,
    Creatures: `${summary.creatures} (${plural(summary.players, 'player')}, ${plural(summary.monsters, 'monster')})`,
    Images: String(summary.images),
    'Other maps': summary.maps,
    'Unknown records': summary.unknownRecords,
    Levels: summary.levels.join(', '),
    Layers: summary.layers.map((layer) => layer || '(none)').join(', '),
    Extent: corners && `${corners[0]},${corners[1]} to ${corners[2]},${corners[3]} (50 pixels to a square)`,
    Problems: problemCounts(map.problems),
  };
  print(Object.entries(rows).flatMap(([name, value]) => (value ? `${name.padEnd(16)} ${value}` : [])));
}

export async function check(paths: string[], { json, strict }: { json?: boolean; strict?: boolean }): Promise<void> {
  const files = (await Promise.all(paths.map((path) => listMaps(path)))).flat();
  await forEachFile(files, json, async (file) => {
    const { problems } = await loadMap(file);
    const { errors, warnings, list } = problems;
    if (errors > 0 || (strict && warnings > 0)) process.exitCode = 1;
    if (json) printJson({ file, errors, warnings, problems: list });
    else print([...problemLines(file, problems), `${file}: ${list.length > 0 ? problemCounts(problems) : 'ok'}`]);
  });
}
