import { once } from 'node:events';
import { safeWrite } from '../files/safe-write.ts';

const BATCH_LENGTH = 64 * 1024;

/** A map has a piece for each object; joining them first saves a wait for each. */
function* batched(pieces: Iterable<string>): Generator<string> {
  let batch = '';
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

/** Writes a file whole or not at all. `-` is standard output. */
export async function writePieces(path: string, pieces: Iterable<string>): Promise<void> {
  if (path !== '-') return safeWrite(path, batched(pieces));
  for (const batch of batched(pieces)) if (!process.stdout.write(batch)) await once(process.stdout, 'drain');
}
