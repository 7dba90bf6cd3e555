// What `npm start`, `npm test` and `npm run bench` do first on a fresh clone. Uses only Node's own modules.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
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
  console.error('Installing packages, once.');
  // An npm that runs this as `prepare` hands down its own flags.
  const here = ['--global=false', '--dry-run=false', '--include=dev'];
  run('npm', ['ci', ...here, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], toStderr);
}

const SOURCES = ['protocols', 'app', 'main', 'preload', 'renderer', 'fixtures', 'scripts'];
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'vite.config.ts'];
const OUTPUTS = ['cli', 'preload', 'renderer', 'worker', 'lib', 'types'].map((name) => `dist/${name}`);
const STAMP = `${root}dist/.built`;

/** Changes when any file at or under these paths does. */
function fingerprint(paths) {
  const hash = createHash('sha256');
  const add = (path) => {
    const stat = statSync(root + path, { throwIfNoEntry: false });
    if (stat?.isDirectory()) for (const name of readdirSync(root + path).sort()) add(`${path}/${name}`);
    else hash.update(`${path} ${stat?.size} ${stat?.mtimeMs}\n`);
  };
  for (const path of paths) add(path);
  return hash.digest('hex');
}

/** Builds, unless neither the sources nor what was built from them have changed. */
export function build() {
  // Taken first, so that a file saved during the build counts as new.
  const sources = fingerprint([...SOURCES, ...SETTINGS]);
  const stamp = () => `${sources} ${fingerprint(OUTPUTS)}`;
  if (existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp()) return;
  if (process.stderr.isTTY) console.error('Building Buslens.');
  run('npm', ['run', '--silent', '--global=false', 'build'], toStderr);
  writeFileSync(STAMP, stamp());
}
