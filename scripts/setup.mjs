// What `npm start`, `npm test` and `npm run bench` do first on a fresh clone. Uses only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a command in the project's root, and exits with its status if it fails. */
export function run(command, args, options = {}) {
  const shell = process.platform === 'win32' && command === 'npm';
  const { status } = spawnSync(command, args, { cwd: root, stdio: 'inherit', shell, ...options });
  if (status !== 0) process.exit(status ?? 1);
}

/** Set-up talks on standard error, so that standard output stays the program's own. */
export const toStderr = { stdio: ['ignore', 2, 2] };

const packagesIn = (lock) => (existsSync(root + lock) ? JSON.parse(readFileSync(root + lock, 'utf8')).packages : {});

export function installPackages() {
  const installed = packagesIn('node_modules/.package-lock.json');
  // Optional packages are the binaries of other platforms.
  const needed = Object.entries(packagesIn('package-lock.json')).filter(([path, { optional }]) => path && !optional);
  if (needed.every(([path, { version }]) => installed[path]?.version === version)) return;
  run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], toStderr);
}

export function build() {
  run('npm', ['run', '--silent', 'build'], toStderr);
}
