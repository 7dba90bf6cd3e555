import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { UserError } from '../../protocols/kit/errors.ts';
import { fileError } from '../files/file-error.ts';
import { printJson, warn } from './report.ts';

export const isFolder = async (path: string): Promise<boolean> =>
  path !== '-' && Boolean((await stat(path).catch(() => undefined))?.isDirectory());

async function walk(folder: string, skipped?: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
    throw fileError('read', folder, error);
  });
  const found: string[][] = [];
  for (const entry of entries) {
    const path = join(folder, entry.name);
    // Dot files are not maps, whatever they end in: macOS leaves ._NAME.map beside each file it copies.
    if (entry.name.startsWith('.') || resolve(path) === skipped) continue;
    if (entry.isDirectory()) found.push(await walk(path, skipped));
    else if (/\.map$/i.test(entry.name)) found.push([path]);
  }
  return found.flat().sort();
}

/** The file itself, or the .map files in and below a folder, leaving out the subfolder `skipped`. */
export async function listMaps(path: string, skipped?: string): Promise<string[]> {
  if (!(await isFolder(path))) return [path];
  const files = await walk(path, skipped && resolve(skipped));
  if (files.length === 0) throw new UserError(`There is no .map file in ${path} or its subfolders.`);
  return files;
}

/** One file that fails does not stop the others, but fails the command. Returns how many failed. */
export async function forEachFile(
  files: readonly string[],
  json: boolean | undefined,
  work: (file: string) => Promise<void>,
): Promise<number> {
  let failures = 0;
  for (const file of files) {
    try {
      await work(file);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      warn([`buslens: ${error.message}`]);
      if (json) printJson({ file, failure: error.message });
      process.exitCode = 1;
      failures++;
    }
  }
  return failures;
}
