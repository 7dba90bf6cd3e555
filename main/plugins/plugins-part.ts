import { existsSync, statSync } from 'node:fs';
import { readFile, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Handlers } from '../../app/api/method.ts';
import type { PluginInfo, pluginsApi } from '../../app/api/plugins.ts';
import { plainProtocol, protocols } from '../../protocols/index.ts';
import { messageOf, type Protocol, UserError } from '../../protocols/kit/index.ts';
import { readSource } from '../code/source.ts';
import { fileError } from '../files/file-error.ts';
import { makeFolder, safeWrite } from '../files/safe-write.ts';
import { CaptureTab, captureTab } from '../service/capture-tab.ts';
import type { Context } from '../service/context.ts';
import { LiveTab } from '../service/live-tab.ts';
import { Plugin } from './plugin.ts';
import { admit, askedFor, folderFiles, pluginFolder, plugins, warnOfFault, withPlugins } from './registry.ts';

/** How often the files are looked at, for those who edit them elsewhere. */
const WATCH_MS = 1000;
/** This module is bundled into dist/cli. */
const KIT_TYPES = new URL('../types/kit.json', import.meta.url);

function stampOf(path: string): string {
  try {
    const { mtimeMs, size } = statSync(path);
    return `${mtimeMs} ${size}`;
  } catch {
    return 'missing';
  }
}

/** Dissects a tab with this protocol, under those of its options that still exist. */
async function dissectWith(tab: CaptureTab, protocol: Protocol): Promise<void> {
  try {
    tab.chooseProtocol(protocol, tab.capture.options);
  } catch {
    tab.chooseProtocol(protocol);
  }
  // A simulated device goes on as it was started.
  if (tab instanceof LiveTab && tab.live && tab.source.ports.includes(`sim://${protocol.id}`)) {
    await tab.stop();
    await tab.start();
  }
}

export function pluginsPart(context: Context): Handlers<typeof pluginsApi> {
  /** The latest attempt at each file, which is not the one in use if it failed. */
  const files = new Map<string, { plugin: Plugin; stamp: string; revision: number }>();
  let revisions = 0;
  const captureTabs = () => context.tabs.all().filter((tab) => tab instanceof CaptureTab);

  function replace(old: Protocol | undefined, protocol: Protocol): void {
    context.protocols = withPlugins(protocols);
    for (const tab of captureTabs().filter(({ capture }) => capture.protocol === old))
      dissectWith(tab, protocol).catch((error) => tab.warn(messageOf(error)));
  }

  function load(path: string): Plugin {
    const [stamp, old] = [stampOf(path), plugins.get(path)];
    const plugin = (!files.has(path) && old) || new Plugin(path);
    files.set(path, { plugin, stamp, revision: ++revisions });
    if (admit(plugin, protocols)) replace(old === plugin ? undefined : old?.protocol, plugin.protocol!);
    return plugin;
  }

  function forget(path: string): void {
    const old = plugins.get(path)?.protocol;
    files.delete(path);
    plugins.delete(path);
    replace(old, plainProtocol);
  }

  function refresh(): void {
    const paths = new Set([...askedFor, ...folderFiles()]);
    for (const path of files.keys()) if (!paths.has(path)) forget(path);
    for (const path of paths) if (files.get(path)?.stamp !== stampOf(path)) load(path);
  }

  function fileAt(path: string) {
    const file = files.get(path);
    if (!file) throw new UserError(`${path} is no longer a plugin. It may have been moved or deleted.`);
    return file;
  }

  function infoOf(path: string): PluginInfo {
    const { plugin, revision } = fileAt(path);
    return {
      path,
      name: basename(path),
      revision,
      protocol: plugins.get(path)?.protocol?.id,
      loaded: plugin.protocol !== undefined,
      faults: plugin.faults,
      inFolder: !askedFor.has(path),
    };
  }

  async function write(path: string, text: string, tabId: string): Promise<PluginInfo> {
    await safeWrite(path, text);
    const { protocol } = load(path);
    const tab = captureTab(context, tabId);
    if (protocol) tab.setAuto(false);
    if (protocol && tab.capture.protocol !== protocol) await dissectWith(tab, protocol);
    return infoOf(path);
  }

  refresh();
  for (const { plugin } of files.values()) if (!plugin.protocol) warnOfFault(plugin.faults[0]);
  const watch = setInterval(refresh, WATCH_MS).unref();
  context.onClose(() => clearInterval(watch));

  return {
    list: () => [...files.keys()].sort().map(infoOf),
    types: async () => JSON.parse(await readFile(KIT_TYPES, 'utf8')),
    read: ({ path }) => readSource(fileAt(path).plugin.path),
    async create({ name, text, tab }) {
      if (!/^[a-z\d][\w.-]*(?<!\.d)$/i.test(name))
        throw new UserError('Name it with letters, digits and hyphens, such as "my-sensor".');
      const path = join(pluginFolder(), `${name}.ts`);
      if (existsSync(path)) throw new UserError(`There is already a plugin ${name}.ts. Choose another name.`);
      await makeFolder(dirname(path));
      return write(path, text, tab);
    },
    save: ({ path, text, tab }) => write(fileAt(path).plugin.path, text, tab),
    async remove({ path }) {
      if (!infoOf(path).inFolder) throw new UserError('That file was given with --plugin. Start Buslens without it.');
      await rm(path, { force: true }).catch((error) => {
        throw fileError('delete', path, error);
      });
      forget(path);
    },
  };
}
