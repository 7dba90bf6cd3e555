import { existsSync, readFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { z } from 'zod';
import type { RecentFile } from '../../app/api/files.ts';
import { homePath } from '../files/home.ts';
import { safeWrite } from '../files/safe-write.ts';
import type { Host } from './context.ts';

const KEPT = 12;
const schema = z.object({ version: z.literal(1), paths: z.array(z.string()) });
const listPath = () => homePath('recent.json');

/** Undefined when the list is damaged or from a newer Buslens. It is then left alone. */
function readPaths(): string[] | undefined {
  if (!existsSync(listPath())) return [];
  try {
    return schema.parse(JSON.parse(readFileSync(listPath(), 'utf8'))).paths;
  } catch {
    return undefined;
  }
}

export const recentFiles = (): RecentFile[] =>
  (readPaths() ?? [])
    .filter((path) => existsSync(path))
    .map((path) => ({ path, name: basename(path), folder: dirname(path) }));

export async function rememberFile(host: Host, path: string): Promise<void> {
  const known = readPaths();
  try {
    await mkdir(homePath(), { recursive: true });
    if (known)
      await safeWrite(listPath(), JSON.stringify({ version: 1, paths: [...new Set([path, ...known])].slice(0, KEPT) }));
  } catch {
    // A read-only data folder is no reason not to open a file.
  }
  host.usedFile?.(path);
}
