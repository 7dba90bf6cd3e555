// Runs one of the project's TypeScript programs, which Node 20 cannot do by itself: node scripts/run-ts.mjs FILE [ARGS]
import { parse } from 'node:path';
import { build, installPackages, root, run } from './setup.mjs';

const [entry, ...args] = process.argv.slice(2).filter((arg) => arg !== '--build');
installPackages();
if (process.argv.includes('--build')) build();
const { dir, name } = parse(entry);
const outfile = `${root}dist/tools/${dir}-${name}.js`;
const esbuild = await import('esbuild');
await esbuild.build({
  entryPoints: [root + entry],
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
});
run(process.execPath, [outfile, ...args]);
