// Runs the built command with these arguments, and saves the bytecode of all that it ran: see main/cli/start.ts.
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const { loaded } = createRequire(import.meta.url)('../dist/cli/buslens.cjs');
process.on('exit', () => {
  for (const [path, { script }] of loaded) writeFileSync(`${path}.v8`, script.createCachedData());
});
