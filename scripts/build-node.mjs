// Bundles everything that runs under Node.
import { chmodSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  // Native modules find their binaries relative to their own files, so they cannot be bundled.
  external: ['serialport', 'node-hid', 'usb', 'electron'],
  // Less to parse at every start. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  logLevel: 'warning',
};

rmSync('dist/cli', { recursive: true, force: true });
await build({
  ...common,
  entryPoints: {
    buslens: 'main/cli/main.ts',
    // Beside the command line, so that both find the page, workers and shared chunks in the same places.
    desktop: 'main/desktop/main.ts',
  },
  outdir: 'dist/cli',
  format: 'esm',
  // A command loads only the chunks that it needs.
  splitting: true,
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
});
chmodSync('dist/cli/buslens.js', 0o755);

// In one file of its own, so that it splits none of the command line's chunks.
await build({ ...common, entryPoints: ['main/scripts/worker.ts'], outfile: 'dist/worker/script.cjs', format: 'cjs' });

// A sandboxed preload must be one CommonJS file.
await build({ ...common, entryPoints: ['preload/preload.ts'], outfile: 'dist/preload/preload.cjs', format: 'cjs' });
