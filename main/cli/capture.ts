import type { Read } from '../../app/capture/read.ts';
import { ENOUGH_NOISE, WRONG_BAUD } from '../../app/detect/noise.ts';
import { parsePort } from '../../app/ports/address.ts';
import type { PortSettings } from '../../app/ports/settings.ts';
import type { SourceMode } from '../../app/ports/source.ts';
import { Conversation, Dissector, type Frame, plural } from '../../protocols/kit/index.ts';
import { Connection } from '../live/connection.ts';
import { recorderFor } from '../live/recording.ts';
import { allProtocols, namedProtocol } from '../plugins/registry.ts';
import { chooseProtocol, type Chosen } from './choose-protocol.ts';
import type { Bus } from './live-detection.ts';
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

/** Says once that a serial line gives bytes and no frames. */
function noiseWatch({ protocol }: Chosen): (frame: Frame) => void {
  let noise: number | undefined = 0;
  return ({ status, wire }) => {
    if (noise === undefined) return;
    noise = status === 'ok' ? undefined : noise + wire.length;
    if (noise === undefined || noise < ENOUGH_NOISE) return;
    tell(`warning: No sound ${protocol.id} frame in the first ${noise} bytes. ${WRONG_BAUD}`);
    noise = undefined;
  };
}

/** `buslens capture` and `buslens bridge`. */
export async function capture(mode: SourceMode, ports: string[], flags: CaptureFlags): Promise<void> {
  const implied = (await Promise.all(ports.map(protocolOfPort))).findLast(Boolean);
  const named = ((await namedProtocol(flags)) ?? implied) !== undefined;
  const chosen = await chooseProtocol(named ? flags : {}, { protocol: implied ?? 'raw' });
  const { protocol, options } = chosen;
  const settings = portSettings(flags);
  const record = recorderFor(flags.write);
  const stop = new Stop();
  const serial = ports.some((port) => parsePort(port).kind === 'serial');
  let rows: ReturnType<typeof liveRows> | undefined;
  let dissector: Dissector | undefined;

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
        dissector?.push(read);
        detection?.add(read);
      },
    },
  );
  const { directed, startedAt } = connection;

  function dissectAs(dissection: Chosen, held: Read[] = []): void {
    const { add } = (rows = liveRows(new RowPrinter(dissection.protocol, flags), flags, stop.now));
    const watch = serial ? noiseWatch(dissection) : undefined;
    dissector = new Dissector(new Conversation(dissection.protocol, dissection.options, directed), (frame) => {
      watch?.(frame);
      add(frame);
    });
    for (const read of held) dissector.push(read);
  }
  const decide: Bus['decide'] = async (found, held) =>
    dissectAs(found ? await chooseProtocol(flags, found) : chosen, held);
  const detection = named
    ? undefined
    : new (await import('./live-detection.ts')).LiveDetection(await allProtocols(), { directed, serial, decide });
  if (named) dissectAs(chosen);

  await connection.open();
  const names = connection.states.map(({ port }) => port);
  const info = { directed, startedAt, source: names.join(' and '), ...(named && { protocol: protocol.id, options }) };
  // Without -w the recording is only a safety net, and the rows are still worth having.
  const failed = flags.write ? stop.now : (error: Error) => tell(`warning: ${error.message}`);
  const recording = record(info, failed);
  keep = recording.append;
  early.forEach(keep);

  const clock = setInterval(() => {
    // Its failure, such as a filter that does not suit the protocol, is thrown again by `end`.
    detection?.tick(connection.now()).catch(stop.now);
    dissector?.tick(connection.now());
    rows?.flush();
  }, TICK_MS);
  try {
    await recording.ready;
    const where = names.map((name) => portText(name, settings, protocol.link)).join(' and ');
    tell(`listening on ${where}${named ? ` as ${protocol.id}` : ', to detect the protocol'}`);
    stop.after(flags.seconds);
    await stop.stopped;
  } finally {
    clearInterval(clock);
    await connection.close();
    const lastRows = async () => {
      await detection?.end();
      dissector?.flush();
      await rows?.end();
    };
    const saved = recording.finish();
    await Promise.all([saved, lastRows().finally(() => saved)]);
  }
}
