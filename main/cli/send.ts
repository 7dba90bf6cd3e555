import type { Faults } from '../../app/console/faults.ts';
import { outgoingOf } from '../../app/console/outgoing.ts';
import { messageName, type Sendable } from '../../app/console/sendable.ts';
import { atOnce } from '../../app/work/slices.ts';
import { plural, toHex, UsageError, UserError } from '../../protocols/kit/index.ts';
import { sleepUntil } from '../console/clock.ts';
import { repeat } from '../console/repeat.ts';
import { findSaved, rememberSend, saveMessage } from '../console/saved.ts';
import type { Delivery } from '../console/sender.ts';
import { allProtocols, namedProtocol, protocolById } from '../plugins/registry.ts';
import { parseAssignments } from './assignments.ts';
import { chooseProtocol } from './choose-protocol.ts';
import { deviceLink, dutiesOff, type LinkFlags } from './device-link.ts';
import { tell } from './output.ts';
import { protocolOfPort } from './port-names.ts';
import type { ProtocolFlags } from './protocol-flags.ts';

interface SendFlags extends ProtocolFlags, LinkFlags, Faults {
  hex?: string;
  text?: string;
  append?: string[];
  saved?: string;
  messages?: string;
  saveAs?: string;
  repeat?: number;
  /** Seconds. */
  every?: number;
  seconds?: number;
  /** Each `--no-duty`. */
  duty?: string[] | true;
}

/** How long to listen where only an error can answer, and where nothing says what may come. */
const LISTEN_MS = { forErrors: 300, forAnything: 1000 };

/** What the arguments say to send, with the protocol of a saved message. */
async function whatToSend(words: string[], flags: SendFlags, id?: string): Promise<{ send: Sendable; id?: string }> {
  const { hex, text, append, saved, flip, cut } = flags;
  const [message, ...assignments] = words;
  const ways = [hex, text, saved ?? message].filter((way) => way !== undefined);
  if (ways.length !== 1) throw new UsageError('Give one of MESSAGE, --hex BYTES, --text TEXT or --saved NAME.');
  if (append && hex === undefined && text === undefined) throw new UsageError('--append goes with --hex or --text.');
  if (flags.messages !== undefined && saved === undefined) throw new UsageError('--messages goes with --saved NAME.');
  const faults = flip || cut !== undefined ? { faults: { flip, cut } } : {};
  if (hex !== undefined) return { id: id ?? 'raw', send: { hex, append, ...faults } };
  if (text !== undefined) return { id: id ?? 'raw', send: { text, append, ...faults } };
  if (saved === undefined) return { id, send: { message, values: parseAssignments(assignments), ...faults } };

  const { protocol, send } = await findSaved(saved, id, flags.messages);
  if ('message' in send) send.values = { ...send.values, ...parseAssignments(words) };
  else if (words.length > 0) throw new UsageError(`"${saved}" is raw bytes, and has no fields to set.`);
  return { id: protocol, send: { ...send, ...faults } };
}

/** The protocols that raw bytes plainly belong to. Leaving out -p must not be a way past their hazards. */
async function lookalikes(send: Sendable): Promise<string[]> {
  const outgoing = outgoingOf(send, true);
  if (!('bytes' in outgoing)) return [];
  const { detect } = await import('../../app/detect/detect.ts');
  const sample = { reads: [{ time: 0, dir: 'tx' as const, bytes: outgoing.bytes }], directed: true };
  const found = atOnce(detect(await allProtocols(), sample));
  return found.filter(({ confidence }) => confidence !== 'possible').map(({ protocol }) => protocol);
}

export async function sendToPort(port: string, words: string[], flags: SendFlags): Promise<void> {
  const implied = await protocolOfPort(port);
  const named = (await namedProtocol(flags)) ?? implied;
  const { id, send } = await whatToSend(words, flags, named && (await protocolById(named)).id);
  const chosen = await chooseProtocol(flags, { protocol: id });
  const { protocol } = chosen;
  if ('message' in send) send.message = protocol.message(send.message).name;
  const hints = [implied, ...(named === undefined && id === 'raw' ? await lookalikes(send) : [])];
  const link = await deviceLink(port, chosen, flags, { dutiesOff: dutiesOff(flags, protocol), hints });
  const { sender } = link;

  // A saved form may keep values that it does not use, but what is typed here must be right.
  const outgoing = outgoingOf(send, flags.saved !== undefined && words.length === 0);
  const times = flags.repeat ?? (flags.every ? Infinity : 1);
  const hazards = sender.hazards(times > 1 ? [outgoing, outgoing] : [outgoing]);
  if (flags.saveAs !== undefined) {
    const name = messageName.safeParse(flags.saveAs).data;
    if (!name) throw new UsageError('--save-as takes a name of 1 to 200 characters.');
    await saveMessage({ protocol: protocol.id, name, send });
  }

  const timeoutMs = flags.timeout ? flags.timeout * 1000 : undefined;
  const awaited = new Set<Promise<unknown>>();
  let [sent, missed] = [0, 0];
  let last: Delivery | undefined;
  const waitMs = () => timeoutMs ?? protocol.replyTimeoutMs(last?.frames.at(-1));

  // A duty may send the frame again, and the reply then belongs to that copy.
  let resendAnswered = false;
  sender.onFrame(({ request }) => {
    if (times === 1 && request && last && toHex(request.wire) === toHex(last.bytes)) resendAnswered = true;
  });

  await link.run(hazards, async (job) => {
    function onSent(delivery: Delivery): void {
      last = delivery;
      sent++;
      if (!sender.replyIsDue(delivery.frames.at(-1))) return;
      const settled = delivery.reply.then((reply) => {
        awaited.delete(settled);
        if (!reply && !resendAnswered && !job.signal.aborted) missed++;
      });
      awaited.add(settled);
    }
    const everyMs = flags.every && flags.every * 1000;
    await repeat(sender, outgoing, { job, confirmed: flags.yes, timeoutMs, times, everyMs, onSent });
    await job.until(Promise.all(awaited));

    const frame = last?.frames.at(-1);
    if (flags.seconds) await sleepUntil(performance.now() + flags.seconds * 1000, job.signal);
    else if (sender.replyIsDue(frame)) {
      if ((await last?.reply)?.message?.keepsOpen) await link.linger(job, waitMs());
    } else {
      const silent = frame?.status === 'ok' && frame.message?.replies !== undefined;
      const most = timeoutMs ?? Math.min(waitMs(), LISTEN_MS[silent ? 'forErrors' : 'forAnything']);
      if (!(await link.linger(job, most)) && !silent) tell(`Sent. Nothing came back within ${most} ms.`);
    }
  });

  if (sent > 0) await rememberSend({ protocol: protocol.id, port, send });
  if (missed === 0) return;
  const which = sent > 1 ? ` to ${missed} of ${plural(sent, 'request')}` : '';
  throw new UserError(`No reply${which} within ${waitMs()} ms. Check the wiring and the settings, or raise --timeout.`);
}
