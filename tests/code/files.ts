import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratch } from '../support/cli.ts';

/** Writes a file into a scratch folder, and gives its path. */
export function file(name, content, folder = scratch()) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export const read = (path) => readFileSync(path, 'utf8');

/** The number of the first line that holds this text. */
export const lineOf = (source, text) => source.split('\n').findIndex((line) => line.includes(text)) + 1;
