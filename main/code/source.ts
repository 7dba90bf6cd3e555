import { readFileSync, statSync } from 'node:fs';
import { MAX_SOURCE } from '../../app/code/source.ts';
import { UserError } from '../../protocols/kit/errors.ts';
import { decodeText } from '../../protocols/kit/text-encoding.ts';
import { fileError } from '../files/file-error.ts';

/** The text of a plugin or script, in whatever encoding it was saved. */
export function readSource(path: string): string {
  try {
    if (statSync(path).size > MAX_SOURCE)
      throw new UserError(`${path} is too large for a TypeScript file: the limit is ${MAX_SOURCE >> 20} MB.`);
    return decodeText(readFileSync(path));
  } catch (error) {
    throw fileError('read', path, error);
  }
}
