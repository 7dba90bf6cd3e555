// The `buslens` command. It loads the built chunks with the bytecode that the build left beside them, so it need not
// compile them. V8 ignores bytecode from another version, and compiles the source as usual.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** By path. scripts/write-bytecode.mjs takes the bytecode from here. */
export const loaded = new Map<string, { script: Script; exports: object }>();

function load(id: string): unknown {
  if (!id.startsWith('./')) return require(id);
  const filename = join(__dirname, id);
  const known = loaded.get(filename);
  if (known) return known.exports;
  const cachedData = existsSync(`${filename}.v8`) ? readFileSync(`${filename}.v8`) : undefined;
  const source = `(function(exports,require,module,__filename){${readFileSync(filename, 'utf8')}\n})`;
  // The script's name ends up in its bytecode, and so in the package.
  const chunk = { script: new Script(source, { filename: id, cachedData }), exports: {} };
  loaded.set(filename, chunk);
  chunk.script.runInThisContext()(chunk.exports, load, chunk, filename);
  return chunk.exports;
}

load('./main.cjs');
