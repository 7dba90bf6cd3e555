import { fileURLToPath } from 'node:url';

/**
 * Where a file that comes with Buslens is on disk, given its path from the package's root. The desktop packages keep
 * it beside their archive, which dialogs and threads cannot be relied on to look into: see asarUnpack in
 * electron-builder.yml.
 */
export function shippedPath(path: string): string {
  // This module is bundled into dist/cli.
  const root = new URL('../../', import.meta.url).href.replace(/\/app\.asar\/$/, '/app.asar.unpacked/');
  return fileURLToPath(new URL(path, root));
}
