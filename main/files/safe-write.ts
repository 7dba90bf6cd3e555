import { randomBytes } from 'node:crypto';
import { access, constants, type FileHandle, mkdir, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileError } from './file-error.ts';

type Chunk = string | Uint8Array;
export type Content = Chunk | Iterable<Chunk> | AsyncIterable<Chunk>;

const WRITE_SIZE = 256 * 1024;

/**
 * Writes a file whole or not at all: the old file stays until the new one is safely on disk, even if `content` throws.
 * Strings are written as UTF-8. Chunks may be small, but must not be changed once they are handed over.
 */
export async function safeWrite(path: string, content: Content): Promise<void> {
  let temporary: string | undefined;
  try {
    const old = await stat(path).catch(() => undefined);
    // A pipe or a device cannot be replaced, only written to.
    if (old && !old.isFile()) return await writeTo(await open(path, 'w'), content, false);
    if (old) await access(path, constants.W_OK);
    const target = old ? await realpath(path) : path;
    const name = join(dirname(target), `.buslens-${randomBytes(6).toString('hex')}.tmp`);
    const file = await open(name, 'wx');
    temporary = name;
    // Some file systems have no modes.
    if (old) await file.chmod(old.mode).catch(() => {});
    await writeTo(file, content, true);
    await rename(name, target);
  } catch (error) {
    if (temporary) await rm(temporary, { force: true }).catch(() => {});
    throw fileError('write', path, error);
  }
}

async function writeTo(file: FileHandle, content: Content, sync: boolean): Promise<void> {
  try {
    let waiting: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of typeof content === 'string' || content instanceof Uint8Array ? [content] : content) {
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
      waiting.push(bytes);
      size += bytes.length;
      if (size < WRITE_SIZE) continue;
      await file.writeFile(Buffer.concat(waiting));
      [waiting, size] = [[], 0];
    }
    await file.writeFile(Buffer.concat(waiting));
    if (sync) await file.sync();
  } finally {
    await file.close();
  }
}

/** Makes a folder and those above it, unless it is there. */
export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error: unknown) => Promise.reject(fileError('make', path, error)));
}
