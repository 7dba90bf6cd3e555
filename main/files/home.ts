import { homedir } from 'node:os';
import { join } from 'node:path';

/** A path in the user's data folder, which holds settings, saved messages, plugins and spooled captures. */
export function homePath(...parts: string[]): string {
  return join(process.env.BUSLENS_HOME || defaultHome(), ...parts);
}

function defaultHome(): string {
  if (process.platform === 'win32') return join(process.env.APPDATA || homedir(), 'Buslens');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Buslens');
  return join(process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'buslens');
}
