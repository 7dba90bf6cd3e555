import { basename, resolve } from 'node:path';
import { Capture } from '../../app/capture/capture.ts';
import type { Read } from '../../app/capture/read.ts';
import { faultText } from '../../app/code.ts';
import type { PortSettings } from '../../app/ports.ts';
import { junitXml } from '../../app/script/junit.ts';
import { type Entry, tallyText } from '../../app/script/report.ts';
import { type FrameHazard, messageOf, printable, UserError } from '../../protocols/kit/index.ts';
import { readSource } from '../code/source.ts';
import { Sender } from '../console/sender.ts';
import { safeWrite } from '../files/safe-write.ts';
import { Connection } from '../live/connection.ts';
import { recorderFor } from '../live/recording.ts';
import { ScriptRun } from '../scripts/run.ts';
import { chooseProtocol } from './choose-protocol.ts';
import { tell } from './output.ts';
import { portSettings } from './port-flags.ts';
import { protocolOfPort } from './port-names.ts';
import type { ProtocolFlags } from './protocol-flags.ts';
import { Stop } from './stop.ts';

interface RunFlags extends ProtocolFlags, PortSettings {
  junit?: string;
  write?: string;
  seconds?: number;
  yes?: boolean;
}

const TICK_MS = 20;

function linesOf({ kind, text, fault, rows, seconds = 0 }: Entry, capture: Capture): string[] {
  if (kind === 'log') return text.split('\n');
  const head = kind === 'error' ? 'ERROR' : `${kind.toUpperCase()}  ${text} (${Math.round(seconds * 1000)} ms)`;
  if (!fault) return [head];
  const shown = rows
    .map((n) => capture.summary(n))
    .map((row) => `row ${row.n} ${row.dir} ${row.message ?? row.status}: ${row.summary}`);
  return [head, ...[...faultText(fault).split('\n'), ...shown].map((line) => `      ${line}`)];
}

async function execute(file: string, port: string, flags: RunFlags, stop: Stop): Promise<Entry[]> {
  const text = readSource(file);
  const chosen = await chooseProtocol(flags, { protocol: await protocolOfPort(port) });
  const { protocol, options } = chosen;
  const record = recorderFor(flags.write);
  const source = { mode: 'port' as const, ports: [port], settings: portSettings(flags) };
  let keep = (_read: Read): void => {};
  const connection = new Connection(source, {
    link: protocol.link,
    chosen,
    onNotice: tell,
    onRead(read) {
      keep(read);
      capture.append([read]);
      if (read.dir === 'rx' && read.bytes.length > 0) sender.receive(read.bytes);
    },
  });
  const info = { directed: true, startedAt: connection.startedAt, source: port, protocol: protocol.id, options };
  const capture = new Capture(info, protocol, options);
  const sender = new Sender(protocol, options, connection, {
    onError: (error) => tell(`warning: ${messageOf(error)}`),
  });

  let refusal: string | undefined;
  async function confirm(hazards: FrameHazard[]): Promise<void> {
    if (flags.yes) return;
    const [{ message }, says] = [hazards[0], hazards.map((hazard) => hazard.says).join(' ')];
    throw new UserError((refusal = `${message} was not sent. ${says} Add --yes to allow it.`));
  }
  const show = (entry: Entry) => void process.stdout.write(`${linesOf(entry, capture).map(printable).join('\n')}\n`);

  await connection.open();
  const recording = record(info, flags.write ? stop.now : () => {});
  keep = recording.append;
  for (const reads of capture.reads.batches()) reads.forEach(keep);
  const clock = setInterval(() => {
    capture.tick(connection.now());
    capture.work(TICK_MS / 2);
  }, TICK_MS);
  try {
    await recording.ready;
    const run = new ScriptRun(file, text, { capture, sender, confirm }, show);
    stop.after(flags.seconds);
    await Promise.race([run.ended, stop.stopped]);
    if (!run.complete) run.fail('It was stopped before its end.');
    run.stop();
    const { passed, failed, errors } = run.tally;
    if (passed + failed + errors > 0) process.stdout.write(`\n${tallyText(run.tally)}\n`);
    if (refusal) tell(`buslens: ${refusal}`);
    // A refusal fails the run even where the script caught it.
    return refusal && failed + errors === 0 ? [...run.entries, errorEntry(file, refusal)] : run.entries;
  } finally {
    await sender.close();
    clearInterval(clock);
    await connection.close();
    await recording.finish();
  }
}

const errorEntry = (file: string, message: string): Entry => ({
  kind: 'error',
  text: '',
  fault: { file, message },
  rows: [],
});

export async function runScript(script: string, port: string, flags: RunFlags): Promise<void> {
  const [file, began, stop] = [resolve(script), performance.now(), new Stop()];
  const report = async (entries: Entry[]) =>
    flags.junit && safeWrite(flags.junit, junitXml(basename(file), entries, (performance.now() - began) / 1000));
  const entries = await execute(file, port, flags, stop).catch(async (error) => {
    // So that no earlier report passes for this run's.
    await report([errorEntry(file, messageOf(error))]);
    throw error;
  });
  stop.now();
  await report(entries);
  if (entries.some(({ fault }) => fault)) process.exitCode = 1;
}
