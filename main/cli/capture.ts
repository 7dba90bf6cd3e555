import type { Read } from '../../app/capture/read.ts';
import type { PortSettings, SourceMode } from '../../app/ports.ts';
import { Conversation, Dissector, type Frame, plural } from '../../protocols/kit/index.ts';
import { Connection } from '../live/connection.ts';
import { recorderFor } from '../live/recording.ts';
import { chooseProtocol } from './choose-protocol.ts';
import { tell } from './output.ts';
import { portSettings } from './port-flags.ts';
import { portText, protocolOfPort } from './port-names.ts';
import type { ProtocolFlags } from './protocol-flags.ts';
import type { RowFlags } from './row-flags.ts';
import { RowPrinter } from './row-printer.ts';
import { Stop } from './stop.ts';

interface CaptureFlags extends ProtocolFlags, RowFlags, PortSettings {
  write?: string;
  seconds?: number;
  frames?: number;
}

const TICK_MS = 20;
/** How many rows may wait for a reader of standard output that has fallen behind. The port cannot wait. */
const MOST_UNPRINTED = 50_000;

/** Prints rows on a clock, and calls `stop` once `--frames` of them have passed. */
function liveRows(printer: RowPrinter, { frames = Infinity, filter, count }: CaptureFlags, stop: () => void) {
  let printing: Promise<void> | undefined;
  let [counted, printed, skipped] = [0, 0, 0];
  return {
    add(frame: Frame): void {
      if (counted >= frames) return;
      const before = printer.count;
      if (printing && !count && before - printed >= MOST_UNPRINTED) return void skipped++;
      printer.add(frame);
      if (printer.count > before && (filter || frame.status !== 'noise') && ++counted >= frames) stop();
    },
    flush(): void {
      if (printing) return;
      printed = printer.count;
      // A failure of standard output is reported where it is watched.
      printing = printer.flush().then(() => (printing = undefined), stop);
    },
    async end(): Promise<void> {
      if (skipped > 0) tell(`warning: ${plural(skipped, 'row')} not printed, because the output was read too slowly.`);
      await printer.end().catch(() => {});
    },
  };
}

/** `buslens capture` and `buslens bridge`. */
export async function capture(mode: SourceMode, ports: string[], flags: CaptureFlags): Promise<void> {
  const implied = (await Promise.all(ports.map(protocolOfPort))).findLast(Boolean);
  if (!flags.protocol && flags.plugin?.length !== 1 && !implied)
    tell('Showing raw bytes. Name a protocol with -p ID to dissect them.');
  const chosen = await chooseProtocol(flags, { protocol: implied ?? 'raw' });
  const { protocol, options } = chosen;
  const settings = portSettings(flags);
  const record = recorderFor(flags.write);
  const stop = new Stop();
  const rows = liveRows(new RowPrinter(protocol, flags), flags, stop.now);

  // The file is made only once the ports are open, so that a wrong port name costs no earlier capture.
  const early: Read[] = [];
  let keep = (read: Read): void => void early.push(read);
  const connection = new Connection(
    { mode, ports, settings },
    {
      link: protocol.link,
      chosen,
      onNotice: tell,
      onRead(read) {
        keep(read);
        dissector.push(read);
      },
    },
  );
  const { directed, startedAt } = connection;
  const dissector = new Dissector(new Conversation(protocol, options, directed), rows.add);

  await connection.open();
  const names = connection.states.map(({ port }) => port);
  const info = { directed, startedAt, source: names.join(' and '), protocol: protocol.id, options };
  // Without -w the recording is only a safety net, and the rows are still worth having.
  const failed = flags.write ? stop.now : (error: Error) => tell(`warning: ${error.message}`);
  const recording = record(info, failed);
  keep = recording.append;
  early.forEach(keep);

  const clock = setInterval(() => {
    dissector.tick(connection.now());
    rows.flush();
  }, TICK_MS);
  try {
    await recording.ready;
    tell(
      `listening on ${names.map((name) => portText(name, settings, protocol.link)).join(' and ')} as ${protocol.id}`,
    );
    stop.after(flags.seconds);
    await stop.stopped;
  } finally {
    clearInterval(clock);
    await connection.close();
    dissector.flush();
    await Promise.all([recording.finish(), rows.end()]);
  }
}
