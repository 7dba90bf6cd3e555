// How the map commands print problems and losses.
import { jsonText } from '../../app/export/json.ts';
import { describePlaces } from '../../protocols/gma-map/losses.ts';
import type { Loss } from '../../protocols/gma-map/losses.ts';
import type { Problems } from '../../protocols/gma-map/problems.ts';
import { plural, printable } from '../../protocols/kit/bytes.ts';

const PLACES_SHOWN = 5;

const printTo = (stream: NodeJS.WriteStream) => (lines: readonly string[]) =>
  void stream.write(lines.map((line) => `${printable(line)}\n`).join(''));

export const print = printTo(process.stdout);
export const warn = printTo(process.stderr);

export const printJson = (value: unknown): void => void process.stdout.write(jsonText(value));

export const problemCounts = ({ errors, warnings }: Problems): string =>
  `${plural(errors, 'error')}, ${plural(warnings, 'warning')}`;

/** As compilers write them, so that editors and terminals link to the line. */
export function problemLines(path: string, { list, errors, warnings }: Problems): string[] {
  const lines = list.map(({ line, severity, message }) => `${path}:${line}: ${severity}: ${message}`);
  const unlisted = errors + warnings - list.length;
  return unlisted > 0 ? [...lines, `${path}: and ${plural(unlisted, 'more problem')}`] : lines;
}

export function lossLines(path: string, losses: readonly Loss[]): string[] {
  return losses.map(
    ({ field, message, places }) => `${path}: loss: ${field} ${message}. In ${describePlaces(places, PLACES_SHOWN)}.`,
  );
}
