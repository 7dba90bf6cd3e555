import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import type { MapDocument } from '../../protocols/gma-map/model.ts';
import { decodeMap, MAX_MAP_BYTES, readMap } from '../../protocols/gma-map/read.ts';
import { UserError } from '../../protocols/kit/errors.ts';
import { fileError } from '../files/file-error.ts';

export function checkSize(path: string, size: number): void {
  if (size > MAX_MAP_BYTES)
    throw new UserError(`${path} is larger than ${MAX_MAP_BYTES >> 20} MiB, the limit for a map.`);
}

/** `-` is standard input. */
async function readBytes(path: string): Promise<Uint8Array> {
  const found = path === '-' ? undefined : await stat(path);
  if (found?.isFile()) {
    checkSize(path, found.size);
    return readFile(path);
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of found ? createReadStream(path) : process.stdin) {
    checkSize(path, (size += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readMapText(path: string): Promise<string> {
  try {
    return decodeMap(await readBytes(path));
  } catch (error) {
    throw fileError('read', path, error);
  }
}

export async function loadMap(path: string): Promise<MapDocument> {
  const text = await readMapText(path);
  try {
    return readMap(text);
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${path}: ${error.message}`) : error;
  }
}

/** The same for every name of one file, through links and letter case; undefined if there is no such file. */
export async function identityOf(path: string): Promise<string | undefined> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  return found?.isFile() ? `${found.dev}:${found.ino}` : undefined;
}
