import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { UserError } from '../../protocols/kit/errors.ts';
import type { SourceFile } from './tabs.ts';

/** Temporary files on their way from or to the page. They are gone when Buslens quits. */
export class Uploads {
  #folder?: string;
  #files = new Map<string, SourceFile>();

  /** Makes an empty file. The page's `name` is only shown; all that the path takes from it is a plain extension. */
  async create(name: string): Promise<string> {
    this.#folder ??= mkdtempSync(join(tmpdir(), 'buslens-'));
    const id = randomUUID();
    const extension = /^\.\w{1,16}$/.exec(extname(name))?.[0] ?? '';
    const file = { path: join(this.#folder, id + extension), name, uploaded: true };
    await writeFile(file.path, '');
    this.#files.set(id, file);
    return id;
  }

  get(id: string): SourceFile {
    const file = this.#files.get(id);
    if (!file) throw new UserError('That upload is gone. Open the file again.');
    return file;
  }

  async remove(file: SourceFile): Promise<void> {
    for (const [id, known] of this.#files) if (known === file) this.#files.delete(id);
    await rm(file.path, { force: true });
  }

  removeAll(): void {
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
  }
}
