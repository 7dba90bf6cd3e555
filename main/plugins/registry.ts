// The protocols that a command can use: the built-in ones, those of --plugin, and those in the user's folder.
// The compiler is loaded only when there is a plugin to compile.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Fault, faultText } from '../../app/code/source.ts';
import { printable } from '../../protocols/kit/bytes.ts';
import { nameKey, UsageError, UserError } from '../../protocols/kit/errors.ts';
import type { Protocol } from '../../protocols/kit/protocol.ts';
import { loadProtocol } from '../../protocols/load.ts';
import { homePath } from '../files/home.ts';
import type { Plugin } from './plugin.ts';

/** The plugins that are in use, by path. */
export const plugins = new Map<string, Plugin>();
/** The paths given with --plugin. */
export const askedFor = new Set<string>();

export const pluginFolder = (): string => resolve(homePath('plugins'));

export function folderFiles(): string[] {
  try {
    const names = readdirSync(pluginFolder()).filter((name) => /^[^._].*(?<!\.d)\.ts$/i.test(name));
    return names.sort().map((name) => join(pluginFolder(), name));
  } catch {
    return [];
  }
}

export const warnOfFault = (fault: Fault): void =>
  void process.stderr.write(`warning: plugin ${printable(faultText(fault))}\n`);
const pluginProtocols = () => [...plugins.values()].flatMap(({ protocol }) => protocol ?? []);
const hasId = (id: string) => (protocol: Protocol) => nameKey(protocol.id) === nameKey(id);

/** Puts a plugin in use, unless it failed to load or its id is taken; its `faults` then say so. */
export function admit(plugin: Plugin, builtIn: readonly Protocol[] = []): boolean {
  const { path, protocol } = plugin;
  if (!protocol) return false;
  const other = [...plugins.values()].find((each) => each.path !== path && hasId(protocol.id)(each.protocol!));
  // Only --plugin may stand in for a built-in protocol, so that no forgotten file changes what `-p esp3` means.
  const owner = other?.path ?? (!askedFor.has(path) && builtIn.some(hasId(protocol.id)) && 'a built-in protocol');
  if (owner) {
    plugin.protocol = undefined;
    plugin.faults.push({ file: path, message: `The id "${protocol.id}" belongs to ${owner}. Choose another.` });
    return false;
  }
  plugins.set(path, plugin);
  return true;
}

async function load(path: string, builtIn?: readonly Protocol[]): Promise<Plugin> {
  const plugin = plugins.get(path) ?? new (await import('./plugin.ts')).Plugin(path);
  plugin.onFault ??= warnOfFault;
  admit(plugin, builtIn);
  return plugin;
}

/** Loads the files of --plugin, and gives their protocols. One that fails to load ends the command. */
export async function usePlugins(files: string[] = []): Promise<Protocol[]> {
  const loaded: Protocol[] = [];
  for (const path of new Set(files.map((file) => resolve(file)))) {
    askedFor.add(path);
    const { protocol, faults } = await load(path);
    if (!protocol) throw new UserError(`Plugin ${faultText(faults[0])}`);
    loaded.push(protocol);
  }
  return loaded;
}

/** Loads the plugins that a command's flags ask for, and gives the id of -p, else that of the only plugin. */
export async function namedProtocol(flags: { protocol?: string; plugin?: string[] }): Promise<string | undefined> {
  const added = await usePlugins(flags.plugin);
  return flags.protocol ?? (added.length === 1 ? added[0].id : undefined);
}

/** These protocols and those of the plugins in use, by id. */
export function withPlugins(builtIn: readonly Protocol[]): Protocol[] {
  const added = pluginProtocols();
  return [...builtIn.filter(({ id }) => !added.some(hasId(id))), ...added].sort((a, b) => (a.id < b.id ? -1 : 1));
}

const tried = new Set<string>();

/** Every protocol, plugins included. `files` are those of --plugin. A faulty plugin in the folder costs a warning. */
export async function allProtocols(files?: string[]): Promise<Protocol[]> {
  await usePlugins(files);
  const { protocols } = await import('../../protocols/index.ts');
  for (const path of folderFiles().filter((file) => !tried.has(file))) {
    tried.add(path);
    const { protocol, faults } = await load(path, protocols);
    if (!protocol) warnOfFault(faults[0]);
  }
  return withPlugins(protocols);
}

/** One protocol. The user's folder is looked into only for an id that is not built in. */
export async function protocolById(id: string): Promise<Protocol> {
  try {
    return pluginProtocols().find(hasId(id)) ?? (await loadProtocol(id));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return (await import('../../protocols/index.ts')).findProtocol(id, await allProtocols());
  }
}
