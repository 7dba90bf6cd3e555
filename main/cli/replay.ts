import { createInterface } from 'node:readline';
import { Recording } from '../../app/console/recording.ts';
import type { Comparison, ReplayProgress } from '../../app/console/replay-state.ts';
import { type Dir, plural, UsageError, UserError } from '../../protocols/kit/index.ts';
import type { Job } from '../console/automatic.ts';
import { readWhole } from '../console/read-recording.ts';
import { Replay } from '../console/replay.ts';
import { protocolOfInput } from './choose-protocol.ts';
import { deviceLink, type LinkFlags } from './device-link.ts';
import type { InputFlags } from './input-flags.ts';
import { openInput } from './open-input.ts';
import { tell } from './output.ts';
import { protocolOfPort } from './port-names.ts';
import type { ProtocolFlags } from './protocol-flags.ts';
import { filterFrom } from './row-printer.ts';

interface ReplayFlags extends ProtocolFlags, InputFlags, LinkFlags {
  dir: Dir;
  speed: number;
  rows?: [first: number, last: number][];
  wait?: boolean;
  step?: boolean;
  loop?: number | true;
  ignore?: string;
  carry?: string;
  check?: boolean;
}

const LINGER_MS = 300;
const PROGRESS_MS = 250;
const MOST_DIFFERENCES = 20;

function tellComparison({ row, message = '', verdict, differences }: Comparison): void {
  if (verdict === 'same') return;
  const lines = differences.map(({ field, recorded, live }) => `\n  ${field}: recorded ${recorded}, live ${live}`);
  const more = lines.length > MOST_DIFFERENCES ? `\n  and ${lines.length - MOST_DIFFERENCES} more` : '';
  const what = verdict === 'missing' ? 'no reply came' : 'the reply differs';
  tell(`Recorded row ${row}, ${message}: ${what}${lines.slice(0, MOST_DIFFERENCES).join('')}${more}`);
}

function progressText({ sent, total, round, counts: { same, different, missing } }: ReplayProgress): string {
  const replies = ` Replies: ${same} the same, ${different} different, ${missing} missing.`;
  const frames = `Sent ${sent} of ${plural(total, 'frame')}${round > 1 ? ` in round ${round}` : ''}.`;
  return frames + (same + different + missing > 0 ? replies : '');
}

/** Each line of standard input is a step, and its end stops the replay. */
function stepsFromInput(replay: Replay, job: Job): () => void {
  const input = createInterface({ input: process.stdin });
  const lines = input[Symbol.asyncIterator]();
  job.signal.addEventListener('abort', () => input.close());
  return () => {
    tell(`Enter sends recorded row ${replay.progress.next?.row}: ${replay.progress.next?.text}`);
    void lines.next().then(({ done }) => (done ? job.stop() : replay.step()));
  };
}

export async function replayFile(file: string, port: string, flags: ReplayFlags): Promise<void> {
  const { dir, speed, wait, step, loop = 1, rows: ranges } = flags;
  if (step && file === '-') throw new UsageError('--step reads the keyboard, so give the capture as a FILE.');
  const opened = await openInput(file, { ...flags, dir: undefined });
  const implied = await protocolOfPort(port);
  const hints = [opened.info.protocol, implied];
  opened.info.protocol ??= implied;
  const chosen = await protocolOfInput(flags, opened, { toSend: true });
  const filter = filterFrom(flags, chosen.protocol);
  const recording = new Recording(await readWhole(opened, chosen.protocol, chosen.options));
  const numbers = recording
    .numbers()
    .filter((n) => ranges?.some(([first, last]) => n >= first && n <= last) ?? true)
    .filter((n) => !filter || filter(recording.rows.frame(n)));

  // The filter has chosen what to send. Every live row is printed.
  const link = await deviceLink(port, chosen, { ...flags, filter: undefined }, { hints, asDevice: dir === 'rx' });
  const [ignore, carry] = [flags.ignore, flags.carry].map((names) => names?.split(',').map((name) => name.trim()));
  const settings = { dir, speed, wait, step, ignore, carry, rounds: loop === true ? 0 : loop };
  const timeoutMs = flags.timeout && flags.timeout * 1000;
  const replay = new Replay(link.sender, recording, { ...settings, timeoutMs }, numbers);

  // On a terminal the rows are the progress.
  const shows = process.stderr.isTTY && !process.stdout.isTTY && !step;
  const overwrite = (text: string) => shows && process.stderr.write(`\x1b[K${text}\r`);
  const clock = setInterval(() => overwrite(progressText(replay.progress)), PROGRESS_MS).unref();
  const whole = await link.run(flags.yes ? [] : await replay.hazards(), async (job) => {
    await replay.run(job, flags.yes, {
      compared(comparison) {
        overwrite('');
        tellComparison(comparison);
      },
      waiting: step ? stepsFromInput(replay, job) : undefined,
    });
    await link.linger(job, timeoutMs ?? LINGER_MS);
  });
  clearInterval(clock);
  overwrite('');
  tell(`${whole ? '' : 'Stopped. '}${progressText(replay.progress)}`);

  const { same, different, missing } = replay.progress.counts;
  if (!flags.check) return;
  if (different + missing > 0) throw new UserError('The live replies are not those of the recording.');
  if (same === 0) throw new UserError('Nothing was checked: the recording holds no reply to what was sent.');
}
