import { AUTO } from '../../app/detect/auto.ts';
import type { captureApi } from '../../app/api/capture.ts';
import type { Handlers } from '../../app/api/method.ts';
import { FORMATS } from '../../app/formats/index.ts';
import { findProtocol, plainProtocol } from '../../protocols/index.ts';
import { describe, UserError } from '../../protocols/kit/index.ts';
import { protocolOfPort } from '../cli/port-names.ts';
import { discardSpool, listSpools } from '../files/spool.ts';
import { captureTab } from './capture-tab.ts';
import type { Context } from './context.ts';
import { FileTab, fileTab } from './file-tab.ts';
import { LiveTab, liveTab } from './live-tab.ts';

/** The left spools that no tab has open. */
async function recovered({ tabs }: Context) {
  const spools = await listSpools();
  return spools.filter(({ id }) => !tabs.all().some((tab) => tab instanceof FileTab && tab.spoolId === id));
}

export const capturePart = (context: Context): Handlers<typeof captureApi> => ({
  async create({ source, protocol, options }) {
    // A simulated or a known HID device needs no detection.
    const id = protocol === AUTO ? (await Promise.all(source.ports.map(protocolOfPort))).findLast(Boolean) : protocol;
    const tab = new LiveTab(context, source, id ? findProtocol(id, context.protocols) : plainProtocol, options);
    if (!id) tab.setAuto(true);
    try {
      await tab.start();
    } catch (error) {
      await tab.close();
      throw error;
    }
    return context.tabs.add(tab);
  },
  state: ({ tab }) => captureTab(context, tab).state(),
  describe: ({ tab }) => describe(captureTab(context, tab).capture.protocol),

  rows: ({ tab, from, count }) => captureTab(context, tab).page(from, count),
  row: ({ tab, n }) => captureTab(context, tab).capture.row(n),
  placeOf: ({ tab, n }) => captureTab(context, tab).capture.list.placeOf(n),

  setProtocol({ tab, protocol, options }) {
    if (protocol === AUTO) captureTab(context, tab).setAuto(true);
    else captureTab(context, tab).chooseProtocol(findProtocol(protocol, context.protocols), options);
  },
  setSource: ({ tab, source }) => liveTab(context, tab).setSource(source).catch(keptInState),
  setSignals: ({ tab, signals }) => liveTab(context, tab).setSignals(signals),
  start: ({ tab }) => liveTab(context, tab).start().catch(keptInState),
  stop: ({ tab }) => liveTab(context, tab).stop(),
  clear: ({ tab }) => liveTab(context, tab).clear(),

  reopen: ({ tab, ...options }) => fileTab(context, tab).reopen(options),
  formats: () => FORMATS,
  cancel: ({ tab }) => captureTab(context, tab).cancel(),
  dismissWarnings: ({ tab }) => captureTab(context, tab).dismissWarnings(),
  save: ({ tab }) => captureTab(context, tab).save(),

  recovered: () => recovered(context),
  async openRecovered({ id }) {
    const spool = (await recovered(context)).find((left) => left.id === id);
    if (!spool) throw new UserError('That capture is already open, or has been deleted.');
    const tab = await FileTab.open(context, { path: spool.path, name: 'Recovered capture', uploaded: false });
    tab.spoolId = id;
    return context.tabs.add(tab);
  },
  discardRecovered: ({ id }) => discardSpool(id),
});

/** A port that does not open is the tab's `failure`, which stays in sight until it is put right. */
function keptInState(): void {}
