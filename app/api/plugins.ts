import { z } from 'zod';
import { type Fault, MAX_SOURCE } from '../code/source.ts';
import { takes } from './method.ts';
import { tab } from './tabs.ts';

export interface PluginInfo {
  path: string;
  name: string;
  /** Changes whenever the file has been loaded again. */
  revision: number;
  /** The id of its protocol. After a faulty save, the version before it stays in use. */
  protocol?: string;
  /** Whether the file as it stands is the one in use. */
  loaded: boolean;
  faults: Fault[];
  /** False for a file of --plugin. */
  inFolder: boolean;
}

const text = z.string().max(MAX_SOURCE);
/** One of those that `list` gives. */
const ofPlugin = z.object({ path: z.string().max(4096) });

export const pluginsApi = {
  list: takes(z.void()).returns<PluginInfo[]>(),
  /** The kit's declarations, by path. */
  types: takes(z.void()).returns<Record<string, string>>(),
  read: takes(ofPlugin).returns<string>(),
  /** Adds a file to the user's folder, and dissects `tab` with it. It never replaces one. */
  create: takes(z.object({ name: z.string().max(100), text, tab })).returns<PluginInfo>(),
  /** Dissects again every capture that uses the plugin, and dissects `tab` with it. */
  save: takes(ofPlugin.extend({ text, tab })).returns<PluginInfo>(),
  remove: takes(ofPlugin).returns<void>(),
};
