// Starts Electron from the command line. Runs under plain Node.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A download that has written nothing on the terminal would look like a hang, so it is announced after this long. */
const QUIET_MS = 5_000;
const DOWNLOAD_LIMIT_MS = 120_000;

/** Opens the desktop window and waits until it is closed. Where it cannot be opened, gives the reason. */
export async function launchDesktop(args: string[]): Promise<string | undefined> {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) return 'There is no display';
  const folder = packageFolder();
  if (!folder) return 'Electron is not installed';
  if (!findBinary(folder)) await download(folder);
  const binary = findBinary(folder);
  if (!binary) return 'Electron could not be downloaded';
  return (await run(binary, args)) ? undefined : 'Electron could not open a window';
}

function packageFolder(): string | undefined {
  try {
    return dirname(createRequire(import.meta.url).resolve('electron/package.json'));
  } catch {
    return undefined;
  }
}

// Importing the package would give the same path, but it downloads with no time limit and prints a stack on failure.
function findBinary(folder: string): string | undefined {
  const note = join(folder, 'path.txt');
  const name = existsSync(note) ? readFileSync(note, 'utf8') : 'electron';
  const binary = join(process.env.ELECTRON_OVERRIDE_DIST_PATH || join(folder, 'dist'), name);
  return existsSync(binary) ? binary : undefined;
}

async function download(folder: string): Promise<void> {
  if (process.env.ELECTRON_OVERRIDE_DIST_PATH) return;
  const notice = setTimeout(
    () => console.error('Downloading Electron, once. "buslens serve" works without it.'),
    QUIET_MS,
  );
  const child = spawn(process.execPath, [join(folder, 'install.js')], { stdio: 'ignore', timeout: DOWNLOAD_LIMIT_MS });
  await new Promise((resolve) => child.on('close', resolve).on('error', resolve));
  clearTimeout(notice);
}

/** The shell prints this once its window is up. An exit before that is a failure to start. */
export const READY_LINE = 'buslens: window open';

/** False if Electron failed before it had a window: no display after all, a missing library, a refused sandbox. */
function run(binary: string, args: string[]): Promise<boolean> {
  const main = fileURLToPath(new URL('desktop.js', import.meta.url));
  const child = spawn(binary, [main, ...args], {
    stdio: ['ignore', 'pipe', process.env.BUSLENS_DEBUG ? 'inherit' : 'ignore'],
    // Terminals inside Electron editors set this, and it would turn the binary into plain Node.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  let ready = false;
  child.stdout.on('data', (text: Buffer) => (ready ||= text.includes(READY_LINE)));
  return new Promise((resolve) => {
    child.on('error', () => resolve(false));
    child.on('close', (code) => {
      if (ready && code !== 0) process.exitCode = 1;
      resolve(ready || code === 0);
    });
  });
}
