// `map convert`.
import { basename, dirname, join, relative } from 'node:path';
import { convertMap, otherVersion, writeMap } from '../../protocols/gma-map/convert.ts';
import type { TargetVersion } from '../../protocols/gma-map/convert.ts';
import { Losses } from '../../protocols/gma-map/losses.ts';
import { plural } from '../../protocols/kit/bytes.ts';
import { UsageError, UserError } from '../../protocols/kit/errors.ts';
import { makeFolder } from '../files/safe-write.ts';
import { forEachFile, isFolder, listMaps } from './folders.ts';
import { identityOf, loadMap } from './map-file.ts';
import { writePieces } from './output.ts';
import { lossLines, printJson, problemLines, warn } from './report.ts';

export interface ConvertOptions {
  to?: TargetVersion;
  dryRun?: boolean;
  strict?: boolean;
  skipBad?: boolean;
  overwriteSource?: boolean;
  json?: boolean;
}

async function convertFile(file: string, output: string, options: ConvertOptions, inNewFolder: boolean): Promise<void> {
  const map = await loadMap(file);
  const { errors, list: problems } = map.problems;
  const to = options.to ?? otherVersion(map);
  warn(problemLines(file, map.problems));
  if (errors > 0 && !options.skipBad) {
    throw new UserError(
      `${file} is not converted, as the result would lack what ${plural(errors, 'error')} kept from loading. ` +
        'Correct the lines listed, or add --skip-bad to convert the rest.',
    );
  }

  let losses = options.dryRun || options.strict ? convertMap(map, to, 0).losses : [];
  if (options.strict && losses.length > 0) {
    warn(lossLines(file, losses));
    throw new UserError(
      `${file} is not converted, as format ${to} cannot hold all of it. Leave out --strict to accept that.`,
    );
  }
  if (!options.dryRun) {
    if (inNewFolder) await makeFolder(dirname(output));
    const noted = new Losses();
    await writePieces(output, writeMap(map, to, noted));
    losses = noted.list;
  }

  const lost = losses.reduce((count, { places }) => count + places.length, 0);
  const costs = [
    lost > 0 && `${plural(lost, 'value')} lost or changed`,
    errors > 0 && `${plural(errors, 'bad record')} left out`,
  ];
  const outcome = `format ${to}, ${costs.filter(Boolean).join(', ') || 'all that it holds is kept'}`;
  warn([...lossLines(file, losses), `${options.dryRun ? 'Would write' : 'Wrote'} ${output}: ${outcome}.`]);
  if (options.json)
    printJson({ file, output, from: map.version ?? null, to, written: !options.dryRun, problems, losses });
}

export async function convert(input: string, output: string, options: ConvertOptions): Promise<void> {
  const fromFolder = await isFolder(input);
  const toFolder = fromFolder || /[\\/]$/.test(output) || (await isFolder(output));
  if (fromFolder && (output === '-' || (await identityOf(output)))) {
    throw new UsageError(`${input} is a folder, so the output must be a folder too.`);
  }
  if (input === '-' && toFolder) throw new UsageError('Standard input has no name: give the output a file name.');
  if (output === '-' && options.json)
    throw new UsageError('The map and --json cannot share standard output: name a file.');

  const files = await listMaps(input, output);
  const outputOf = (file: string) =>
    toFolder ? join(output, fromFolder ? relative(input, file) : basename(file)) : output;
  const identities = await Promise.all(files.map(identityOf));
  const sources = new Set(identities);
  for (const [index, file] of files.entries()) {
    const target = await identityOf(outputOf(file));
    const itself = target === identities[index];
    if (!target || !sources.has(target) || (itself && options.overwriteSource)) continue;
    const cure = itself ? 'Name another output, or add --overwrite-source.' : 'Name another output folder.';
    throw new UsageError(
      `Writing ${outputOf(file)} would overwrite ${itself ? 'the source' : 'another of the sources'}. ${cure}`,
    );
  }

  const failures = await forEachFile(files, options.json, (file) =>
    convertFile(file, outputOf(file), options, toFolder),
  );
  if (fromFolder)
    warn([`${files.length - failures} of ${plural(files.length, 'map')} ${options.dryRun ? 'can be ' : ''}converted.`]);
}
