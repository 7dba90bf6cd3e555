// Bundles everything that runs under Node.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import * as rolldown from 'rolldown';
import { viteDynamicImportVarsPlugin, viteImportGlobPlugin } from 'rolldown/experimental';

// Native modules find their binaries relative to their own files, so they cannot be bundled.
const external = ['serialport', 'node-hid', 'usb', 'electron'];
const common = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  external,
  // Less to parse at every start. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  logLevel: 'warning',
};

/** Commander wants child_process for subcommands that are programs of their own. We have none, and it is slow to load. */
const leanCommander = {
  name: 'lean-commander',
  transform: { filter: { id: /commander/ }, handler: (code) => code.replace("require('node:child_process')", '{}') },
};

rmSync('dist/cli', { recursive: true, force: true });

// A command loads only the chunks that it needs. Only CommonJS can start from bytecode, and esbuild cannot split that.
await rolldown.build({
  input: 'main/cli/main.ts',
  platform: 'node',
  external,
  // The first two are for the import in protocols/load.ts.
  plugins: [viteDynamicImportVarsPlugin(), viteImportGlobPlugin({ root: process.cwd() }), leanCommander],
  output: {
    dir: 'dist/cli',
    format: 'cjs',
    strict: true,
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name]-[hash].cjs',
    dynamicImportInCjs: false,
    minify: { mangle: false, compress: false, codegen: { asciiOnly: true } },
  },
});
const bin = { outfile: 'dist/cli/buslens.cjs', format: 'cjs', banner: { js: '#!/usr/bin/env node' } };
await build({ ...common, entryPoints: ['main/cli/start.ts'], ...bin });
chmodSync(bin.outfile, 0o755);
// Detection runs every protocol.
const typicalRun = ['decode', 'fixtures/captures/esp3.log', '-Y', 'status == ok'];
execFileSync(process.execPath, ['scripts/write-bytecode.mjs', ...typicalRun], {
  stdio: 'pipe',
  // Not the user's own folder, whose plugins would run.
  env: { ...process.env, BUSLENS_HOME: 'dist/cli' },
});

// Beside the command line, so that both find the page and the workers in the same places.
await build({
  ...common,
  entryPoints: ['main/desktop/main.ts'],
  outfile: 'dist/cli/desktop.js',
  format: 'esm',
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
});

await build({ ...common, entryPoints: ['main/scripts/worker.ts'], outfile: 'dist/worker/script.cjs', format: 'cjs' });

// A sandboxed preload must be one CommonJS file.
await build({ ...common, entryPoints: ['preload/preload.ts'], outfile: 'dist/preload/preload.cjs', format: 'cjs' });
