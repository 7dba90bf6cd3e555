// The built page, as both hosts serve it.
import { readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** This module is bundled into dist/cli. */
export const PAGE_FOLDER = fileURLToPath(new URL('../renderer', import.meta.url));

const POLICY = [
  "default-src 'self'",
  // AG Grid and Monaco write their themes into style elements.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

export const SAFE_HEADERS = {
  'Content-Security-Policy': POLICY.join('; '),
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.ttf': 'font/ttf',
};

/** The file of `folder` that a URL's path names. Undefined for anything else. */
export async function readAsset(folder: string, pathname: string) {
  try {
    const path = join(folder, pathname === '/' ? 'index.html' : decodeURIComponent(pathname));
    const type = TYPES[extname(path)];
    if (!type || !path.startsWith(folder + sep)) return undefined;
    return { body: await readFile(path), headers: { ...SAFE_HEADERS, 'Content-Type': type } };
  } catch {
    return undefined;
  }
}
