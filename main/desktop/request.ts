import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { z } from 'zod';

export const requestSchema = z.object({
  files: z.array(z.string()),
  protocol: z.string().optional(),
  plugin: z.array(z.string()).optional(),
});

/** What one start of Buslens asks for. Its paths are absolute, since another instance may be the one to open them. */
export type Request = z.output<typeof requestSchema>;

/** Linux desktops hand over files as URLs. */
function pathOf(word: string, folder: string): string {
  try {
    return fileURLToPath(word);
  } catch {
    return resolve(folder, word);
  }
}

/** Reads a command line that was given in `folder`. Chromium's own switches may stand anywhere in it. */
export function readArguments(argv: string[], folder: string, packaged: boolean): Request {
  const { values, positionals } = parseArgs({
    args: argv.slice(1),
    options: { protocol: { type: 'string', short: 'p' }, plugin: { type: 'string', multiple: true } },
    allowPositionals: true,
    strict: false,
  });
  const paths = (words: (string | boolean)[] = []) =>
    words.filter((word) => typeof word === 'string').map((word) => pathOf(word, folder));
  return {
    // A bare Electron is first told which app to run.
    files: paths(positionals.slice(packaged ? 0 : 1)),
    plugin: paths(values.plugin),
    ...(typeof values.protocol === 'string' && { protocol: values.protocol }),
  };
}
