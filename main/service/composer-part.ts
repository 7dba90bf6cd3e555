import { randomUUID } from 'node:crypto';
import type { composerApi, Preview, Repeating } from '../../app/api/composer.ts';
import type { Handlers } from '../../app/api/method.ts';
import { withFaults } from '../../app/console/faults.ts';
import { HazardWatch } from '../../app/console/hazard-watch.ts';
import { outgoingOf } from '../../app/console/outgoing.ts';
import { rawBytes } from '../../app/console/raw.ts';
import { sendableTitle } from '../../app/console/sendable-text.ts';
import type { Sendable } from '../../app/console/sendable.ts';
import { compose, type FrameHazard, messageOf, toHex, UsageError } from '../../protocols/kit/index.ts';
import { type Job, StoppedError } from '../console/automatic.ts';
import { repeat } from '../console/repeat.ts';
import * as store from '../console/saved.ts';
import { demandConfirmed, heldBack } from '../console/sender.ts';
import { type CaptureTab, captureTab } from './capture-tab.ts';
import type { Context } from './context.ts';
import { LiveTab, liveTab } from './live-tab.ts';
import { sourceFile } from './tabs-part.ts';

function preview({ capture: { conversation }, suspects }: CaptureTab, send: Sendable): Preview {
  const composed = 'message' in send ? compose(conversation, send.message, send.values, { dir: 'tx' }) : undefined;
  const shown = { message: composed?.message.name, form: composed?.form ?? [], errors: [], hazards: [] };
  try {
    const intact = 'message' in send ? composed?.bytes : rawBytes(send);
    if (!intact) return { ...shown, errors: composed?.errors ?? [] };
    const bytes = withFaults(intact, send.faults);
    const watches = HazardWatch.widened([new HazardWatch(conversation)], suspects);
    const hazards = [...new Set([intact, bytes])].flatMap((each) => watches.flatMap((watch) => watch.check(each)));
    return { ...shown, hex: toHex(bytes), hazards: [...new Set(hazards.map(({ says }) => says))] };
  } catch (error) {
    if (error instanceof UsageError) return { ...shown, errors: [error.message] };
    throw error;
  }
}

export function composerPart(context: Context): Handlers<typeof composerApi> {
  const repeats = new Map<string, { tab: LiveTab; job: Job; state: Repeating }>();

  function startRepeat(
    tab: LiveTab,
    send: Sendable,
    confirmed: FrameHazard[],
    pace: { everyMs: number; times?: number },
  ) {
    const [sender, outgoing] = [tab.sending(), outgoingOf(send)];
    // Two in a row may together make a frame that one alone does not.
    demandConfirmed(sender.hazards([outgoing, outgoing]), confirmed);
    const label = `${sendableTitle(send)} every ${pace.everyMs} ms`;
    const job = sender.begin(`Repeating ${label}`);
    const state = { id: randomUUID(), label, sent: 0, times: pace.times };
    repeats.set(state.id, { tab, job, state });
    job.signal.addEventListener('abort', () => repeats.delete(state.id));
    void repeat(sender, outgoing, { job, confirmed, ...pace, onSent: () => state.sent++ })
      .catch((error) => error instanceof StoppedError || tab.warn(`Repeating ${label} has ended. ${messageOf(error)}`))
      .finally(job.stop);
  }

  return {
    preview: ({ tab, send }) => preview(captureTab(context, tab), send),
    send: ({ tab: id, send, confirmed, repeat: pace }) =>
      heldBack(async () => {
        const tab = liveTab(context, id);
        const sender = tab.sending();
        // The capture also knows what was said before this sender began, and what a bridged host said.
        if (!sender.protocol.spec.duties?.length) sender.session.conversation.state = tab.capture.conversation.state;
        if (pace) startRepeat(tab, send, confirmed, pace);
        else await sender.send(outgoingOf(send), { confirmed });
        void store.rememberSend({ protocol: sender.protocol.id, port: tab.source.ports.at(-1) ?? '', send });
      }),
    repeats: ({ tab }) =>
      [...repeats.values()].filter((each) => each.tab === context.tabs.get(tab)).map(({ state }) => state),
    stopRepeat: ({ id }) => repeats.get(id)?.job.stop(),

    dutiesOff({ tab: id }) {
      const tab = captureTab(context, id);
      return tab instanceof LiveTab ? [...tab.dutiesOff] : [];
    },
    switchDuty({ tab: id, name, on }) {
      const { sender, dutiesOff } = liveTab(context, id);
      sender?.switchDuty(name, on);
      dutiesOff[on ? 'delete' : 'add'](name);
    },

    saved: () => store.savedMessages(),
    save: store.saveMessage,
    removeSaved: store.removeSaved,
    exportSaved: ({ protocol }) =>
      context.host.save(`${protocol ?? 'buslens'}-messages.json`, (path) => store.exportSaved(path, protocol)),
    async importSaved(ref) {
      const file = sourceFile(context, ref);
      try {
        return await store.importSaved(file.path, file.name);
      } finally {
        if (file.uploaded) await context.uploads.remove(file);
      }
    },
    history: ({ protocol }) => store.pastSends(protocol),
  };
}
