import { randomUUID } from 'node:crypto';
import { appendFile, copyFile, rename, rm } from 'node:fs/promises';
import type { filesApi } from '../../app/api/files.ts';
import type { Handlers } from '../../app/api/method.ts';
import type { Context } from './context.ts';
import { recentFiles } from './recent.ts';

/** A failed copy leaves the old file as it was. */
async function copyOver(from: string, to: string): Promise<void> {
  const draft = `${to}.${randomUUID()}.part`;
  try {
    await copyFile(from, draft);
    await rename(draft, to);
  } finally {
    await rm(draft, { force: true });
  }
}

export const filesPart = ({ host, uploads }: Context): Handlers<typeof filesApi> => ({
  choose: () => host.chooseFiles(),
  recent: recentFiles,
  beginUpload: ({ name }) => uploads.create(name),
  appendUpload: ({ upload, bytes }) => appendFile(uploads.get(upload).path, bytes),
  async saveUpload({ upload }) {
    const file = uploads.get(upload);
    try {
      return await host.save(file.name, (path) => copyOver(file.path, path));
    } finally {
      await uploads.remove(file);
    }
  },
});
