import { basename, resolve } from 'node:path';
import { Capture } from '../../app/capture/capture.ts';
import { faultText } from '../../app/code/source.ts';
import { junitXml } from '../../app/script/junit.ts';
import { type Entry, tallyText } from '../../app/script/report.ts';
import { type FrameHazard, messageOf, printable, UserError } from '../../protocols/kit/index.ts';
import { readSource } from '../code/source.ts';
import { safeWrite } from '../files/safe-write.ts';
import { ScriptRun } from '../scripts/run.ts';
import { chooseProtocol } from './choose-protocol.ts';
import { deviceLink, dutiesOff, type LinkFlags } from './device-link.ts';
import { tell } from './output.ts';
import { protocolOfPort } from './port-names.ts';
import type { ProtocolFlags } from './protocol-flags.ts';

interface RunFlags extends ProtocolFlags, LinkFlags {
  junit?: string;
  seconds?: number;
  duty?: string[] | boolean;
}

const TICK_MS = 20;
const UNFINISHED = 'It was stopped before its end.';

function linesOf({ kind, text, fault, rows, seconds = 0 }: Entry, capture: Capture): string[] {
  if (kind === 'log') return text.split('\n');
  const head = kind === 'error' ? 'ERROR' : `${kind.toUpperCase()}  ${text} (${Math.round(seconds * 1000)} ms)`;
  if (!fault) return [head];
  const shown = rows
    .map((n) => capture.summary(n))
    .map((row) => `row ${row.n} ${row.dir} ${row.message ?? row.status}: ${row.summary}`);
  return [head, ...[...faultText(fault).split('\n'), ...shown].map((line) => `      ${line}`)];
}

async function execute(file: string, port: string, flags: RunFlags): Promise<Entry[]> {
  const text = readSource(file);
  const implied = await protocolOfPort(port);
  const chosen = await chooseProtocol(flags, { protocol: implied });
  const capture = new Capture({ directed: true }, chosen.protocol, chosen.options);
  const link = await deviceLink(port, chosen, flags, {
    dutiesOff: dutiesOff(flags, chosen.protocol),
    hints: [implied],
    onRead: (read) => capture.append([read]),
  });
  const { sender } = link;

  let refusal: string | undefined;
  async function confirm(hazards: FrameHazard[]): Promise<void> {
    if (flags.yes) return;
    const [{ message }, says] = [hazards[0], hazards.map((hazard) => hazard.says).join(' ')];
    throw new UserError((refusal = `${message} was not sent. ${says} Add --yes to allow it.`));
  }
  const show = (entry: Entry) => void process.stdout.write(`${linesOf(entry, capture).map(printable).join('\n')}\n`);

  let entries = [errorEntry(file, UNFINISHED)];
  await link.run([], async (job) => {
    const run = new ScriptRun(file, text, { capture, sender, confirm }, show);
    const limit = flags.seconds && setTimeout(job.stop, flags.seconds * 1000);
    const clock = setInterval(() => {
      capture.tick(sender.connection.now());
      capture.work(TICK_MS / 2);
    }, TICK_MS);
    await job.until(run.ended).catch(() => run.complete || run.fail(UNFINISHED));
    run.stop();
    clearTimeout(limit);
    clearInterval(clock);

    const { failed, errors } = run.tally;
    if (tallyText(run.tally)) process.stdout.write(`\n${tallyText(run.tally)}\n`);
    if (refusal) tell(`buslens: ${refusal}`);
    // A refusal fails the run even where the script caught it.
    entries = refusal && failed + errors === 0 ? [...run.entries, errorEntry(file, refusal)] : run.entries;
  });
  return entries;
}

const errorEntry = (file: string, message: string): Entry => ({
  kind: 'error',
  text: '',
  fault: { file, message },
  rows: [],
});

export async function runScript(script: string, port: string, flags: RunFlags): Promise<void> {
  const [file, began] = [resolve(script), performance.now()];
  const report = async (entries: Entry[]) =>
    flags.junit && safeWrite(flags.junit, junitXml(basename(file), entries, (performance.now() - began) / 1000));
  const entries = await execute(file, port, flags).catch(async (error) => {
    // So that no earlier report passes for this run's.
    await report([errorEntry(file, messageOf(error))]);
    throw error;
  });
  await report(entries);
  if (entries.some(({ fault }) => fault)) process.exitCode = 1;
}
