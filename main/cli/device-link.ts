// What `send`, `replay` and `run` share: a port behind the gate, with its rows printed.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Read } from '../../app/capture/read.ts';
import type { CountedHazard } from '../../app/console/replay-state.ts';
import type { PortSettings } from '../../app/ports/settings.ts';
import { Conversation, Dissector, messageOf, type Protocol, UserError } from '../../protocols/kit/index.ts';
import { type Job, StoppedError } from '../console/automatic.ts';
import { sleepUntil } from '../console/clock.ts';
import { HazardError, Sender } from '../console/sender.ts';
import { suspectsAmong } from '../console/suspects.ts';
import { Connection } from '../live/connection.ts';
import { recorderFor } from '../live/recording.ts';
import type { Chosen } from './choose-protocol.ts';
import { tell } from './output.ts';
import { portSettings } from './port-flags.ts';
import type { RowFlags } from './row-flags.ts';
import { RowPrinter } from './row-printer.ts';
import { Stop } from './stop.ts';

export interface LinkFlags extends RowFlags, PortSettings {
  yes?: boolean;
  write?: string;
  /** Seconds. */
  timeout?: number;
}

interface LinkOptions {
  dutiesOff?: string[];
  /** The ids of protocols that the port or the file points to. Their hazards count even under another, such as raw. */
  hints?: (string | undefined)[];
  /** Buslens stands in for the device, so what it sends is rx. */
  asDevice?: boolean;
  /** Takes the reads, and no rows are printed. */
  onRead?(read: Read): void;
}

const TICK_MS = 20;
/** After this much silence, a device that has spoken is taken to have finished. */
const QUIET_MS = 150;

function refusal(hazards: CountedHazard[], lead = 'Nothing was sent'): UserError {
  const lines = hazards.map(({ message, says, count = 1 }) => `  ${count > 1 ? `${count} × ` : ''}${message}: ${says}`);
  return new UserError(`${lead}, because this is hazardous:\n${lines.join('\n')}\nAdd --yes to send it.`);
}

/** The duties that `--no-duty` names. */
export function dutiesOff({ duty }: { duty?: string[] | boolean }, protocol: Protocol): string[] {
  const named = Array.isArray(duty) ? duty : [];
  return named.includes('all') ? (protocol.spec.duties ?? []).map(({ name }) => name) : named;
}

export async function deviceLink(port: string, chosen: Chosen, flags: LinkFlags, more: LinkOptions) {
  const { protocol, options } = chosen;
  const printer = new RowPrinter(protocol, flags);
  const record = flags.write === undefined ? undefined : recorderFor(flags.write);
  let recording: ReturnType<NonNullable<typeof record>> | undefined;
  const dissector = new Dissector(new Conversation(protocol, options), printer.add);
  const early: Read[] = [];
  const last = { tx: -Infinity, rx: -Infinity };

  const connection = new Connection(
    { mode: 'port', ports: [port], settings: portSettings(flags) },
    {
      link: protocol.link,
      chosen,
      onNotice: tell,
      onRead(heard) {
        const read = more.asDevice ? { ...heard, dir: heard.dir === 'tx' ? ('rx' as const) : ('tx' as const) } : heard;
        if (recording) recording.append(read);
        else if (record) early.push(read);
        if (more.onRead) more.onRead(read);
        else dissector.push(read);
        if (heard.bytes.length === 0) return;
        last[heard.dir] = performance.now();
        if (heard.dir === 'rx') sender.receive(heard.bytes);
      },
    },
  );
  const suspects = await suspectsAmong(more.hints ?? []);
  const sender = new Sender(protocol, options, connection, {
    dutiesOff: more.dutiesOff,
    suspects,
    onError: (error) => tell(`warning: ${messageOf(error)}`),
  });

  async function open(job: Job): Promise<void> {
    await connection.open();
    const [{ port: source, status }] = connection.states;
    const info = { directed: true, startedAt: connection.startedAt, source, protocol: protocol.id, options };
    recording = record?.(info, job.stop);
    for (const read of early.splice(0)) recording?.append(read);
    await recording?.ready;
    if (status === 'waiting') tell(`listening on ${source} for a client`);
    while (connection.states[0].status === 'waiting') await job.until(sleep(TICK_MS));
  }

  return {
    sender,

    /** Opens the port, unless there are hazards without `--yes`, and does the work. False if Ctrl+C ended it. */
    async run(hazards: CountedHazard[], work: (job: Job) => Promise<void>): Promise<boolean> {
      if (hazards.length > 0 && !flags.yes) throw refusal(hazards);
      const job = sender.begin('The command');
      const stop = new Stop();
      // The duties stay, to take their leave.
      void stop.stopped.then(job.stop);
      const clock = setInterval(() => {
        dissector.tick(connection.now());
        printer.flush().catch(stop.now);
      }, TICK_MS);
      try {
        await open(job);
        await work(job);
        return true;
      } catch (error) {
        if (error instanceof StoppedError) return false;
        throw error instanceof HazardError ? refusal(error.hazards, 'The next frame was not sent') : error;
      } finally {
        await sender.close();
        stop.now();
        clearInterval(clock);
        await connection.close();
        dissector.flush();
        await Promise.all([recording?.finish(), printer.end().catch(() => {})]);
      }
    },

    /** Listens until the device has spoken and fallen silent, or for `mostMs`. Gives whether it spoke. */
    async linger(job: Job, mostMs: number): Promise<boolean> {
      const end = performance.now() + mostMs;
      const spoke = () => last.rx >= last.tx;
      for (let now = performance.now(); now < end && !(spoke() && now - last.rx >= QUIET_MS); now = performance.now()) {
        await sleepUntil(now + TICK_MS, job.signal);
      }
      return spoke();
    },
  };
}
