import { setImmediate as nextTurn } from 'node:timers/promises';
import { comparer } from '../../app/console/compare.ts';
import { distinctHazards, sameHazard } from '../../app/console/hazard-watch.ts';
import type { Recording } from '../../app/console/recording.ts';
import type { Comparison, CountedHazard, ReplayProgress, ReplaySettings } from '../../app/console/replay-state.ts';
import { type Frame, hazardsOfFrame, summaryOf, UsageError, UserError } from '../../protocols/kit/index.ts';
import type { Job } from './automatic.ts';
import { sleepUntil } from './clock.ts';
import type { Delivery, Sender, SendOptions } from './sender.ts';

const ROWS_A_SLICE = 200;
/** Seconds between two rounds of a recording that has no rhythm of its own. */
const ROUND_PAUSE = 0.1;

const sizeOf = (frames: Frame[]) => frames.reduce((size, { wire }) => size + wire.length, 0);

/** Sends one side of a recording, a row at a time, and compares the replies with the recorded ones. */
export class Replay {
  readonly progress: ReplayProgress;
  /** The rows have no times, as in a raw file or a script. */
  readonly untimed: boolean;
  readonly #steps: number[];
  readonly #compare: ReturnType<typeof comparer>;
  readonly #comparing = new Set<Promise<void>>();
  /** Those that wait for an answer that the protocol does not pair, oldest first. */
  readonly #listening: { wants(frame: Frame): boolean; take(frame: Frame): void }[] = [];
  #stepsAsked = 0;
  #wake?: () => void;

  /** `numbers` are the rows to choose from. Default: all. */
  constructor(
    private readonly sender: Sender,
    private readonly recording: Recording,
    private readonly settings: ReplaySettings,
    numbers = recording.numbers(),
  ) {
    const { dir, wait, ignore } = settings;
    if (wait && dir === 'rx') throw new UsageError("Only the host's side has replies to wait for.");
    this.#steps = recording.sentBy(dir, numbers);
    if (this.#steps.length === 0) {
      const cure = numbers.length > 0 ? ` Replay the other side, ${dir === 'tx' ? 'rx' : 'tx'}.` : '';
      throw new UserError(`There are no ${dir} rows to replay.${cure}`);
    }
    this.untimed = recording.rows.time(1) === recording.rows.time(recording.count);
    this.#compare = comparer(recording.protocol, ignore);
    this.progress = { sent: 0, total: this.#steps.length, round: 1, counts: { same: 0, different: 0, missing: 0 } };
  }

  /** What the replay can do, under the port's protocol and under the recording's. Transmits nothing. */
  async hazards(job?: Job): Promise<CountedHazard[]> {
    const { rows } = this.recording;
    const rehearse = this.sender.rehearsal();
    const found: Required<CountedHazard>[] = [];
    // The end of one round and the start of the next may make a frame together.
    const again = (this.settings.rounds ?? 1) === 1 ? [] : this.#steps;
    for (const [i, n] of [...this.#steps, ...again].entries()) {
      if (i % ROWS_A_SLICE === 0) await nextTurn();
      job?.signal.throwIfAborted();
      const recorded = rows.message(n)?.hazards.length ? hazardsOfFrame(rows.frame(n)) : [];
      for (const hazard of distinctHazards([...rehearse({ bytes: rows.bytes(n) }), ...recorded])) {
        const known = found.find((each) => sameHazard(each, hazard));
        if (!known) found.push({ ...hazard, count: 1 });
        else if (i < this.#steps.length) known.count++;
      }
    }
    return found;
  }

  /** Lets a replay by steps send one more row. */
  step(): void {
    this.#stepsAsked++;
    this.#wake?.();
  }

  /** `onWaiting` is called whenever it needs `step` to go on. Throws a StoppedError if the job is stopped. */
  async run(
    job: Job,
    confirmed: SendOptions['confirmed'],
    on: { compared(comparison: Comparison): void; waiting?(): void },
  ): Promise<void> {
    const { rows } = this.recording;
    const { progress } = this;
    const { speed, step, rounds = 1, timeoutMs } = this.settings;
    const waits = this.settings.wait || this.untimed;
    const first = rows.time(this.#steps[0]);
    const span = rows.time(this.#steps.at(-1)!) - first;
    const period = span + (span > 0 ? span / (this.#steps.length - 1) : ROUND_PAUSE);
    const unlisten = this.sender.onFrame((frame) => this.#listening.find(({ wants }) => wants(frame))?.take(frame));
    // Every time is measured from this one, so that lateness does not add up.
    let origin: number | undefined;
    try {
      for (let round = 0; rounds === 0 || round < rounds; round++) {
        Object.assign(progress, { round: round + 1, sent: 0 });
        for (const n of this.#steps) {
          const offset = speed === 0 ? 0 : ((round * period + rows.time(n) - first) * 1000) / speed;
          // After a slow reply the rest moves back, rather than going out in a burst.
          if (origin !== undefined && waits) origin = Math.max(origin, performance.now() - offset);
          if (step) await this.#awaitStep(job, n, on.waiting);
          else await sleepUntil((origin ?? -Infinity) + offset, job.signal);

          const delivery = await this.sender.send({ bytes: rows.bytes(n) }, { job, confirmed, timeoutMs, alone: true });
          origin ??= delivery.leftAt;
          progress.sent++;
          const answered = this.#awaitAnswer(n, delivery, job, on.compared);
          if (waits) await job.until(answered);
        }
      }
      await job.until(Promise.all(this.#comparing));
    } finally {
      progress.next = undefined;
      unlisten();
    }
  }

  async #awaitStep(job: Job, row: number, onWaiting?: () => void): Promise<void> {
    const frame = this.recording.rows.frame(row);
    this.progress.next = { row, text: `${frame.message?.name ?? frame.status}  ${summaryOf(frame)}` };
    if (this.#stepsAsked === 0) {
      const asked = new Promise<void>((resolve) => (this.#wake = resolve));
      onWaiting?.();
      await job.until(asked);
    }
    this.#stepsAsked--;
    this.progress.next = undefined;
  }

  /** Resolves when the row has had its reply, or has waited long enough. */
  async #awaitAnswer(n: number, delivery: Delivery, job: Job, report: (comparison: Comparison) => void): Promise<void> {
    const { recording, sender } = this;
    if (this.settings.dir === 'rx') return;
    const answers = sender.protocol.id === recording.protocol.id ? recording.answers(n) : [];
    if (answers.length === 0) {
      if (sender.replyIsDue(delivery.frames.at(-1))) await delivery.reply;
      return;
    }
    const recorded = recording.paired ? answers.slice(0, 1) : answers;
    const coming = recording.paired ? delivery.reply.then((reply) => (reply ? [reply] : [])) : this.#collect(recorded);
    const compared = coming.then((live) => {
      this.#comparing.delete(compared);
      if (job.signal.aborted) return;
      const differences = live.length > 0 ? this.#compare(recorded, live) : [];
      const verdict = live.length === 0 ? 'missing' : differences.length > 0 ? 'different' : 'same';
      this.progress.counts[verdict]++;
      report({ row: n, replyRow: recorded[0].n, message: recording.rows.message(n)?.name, verdict, differences });
    });
    this.#comparing.add(compared);
    await compared;
  }

  /** The next frames of the same message as the recorded ones, until they have as many bytes. */
  #collect(recorded: Frame[]): Promise<Frame[]> {
    const live: Frame[] = [];
    return new Promise((resolve) => {
      const finish = () => {
        clearTimeout(timer);
        this.#listening.splice(this.#listening.indexOf(listener), 1);
        resolve(live);
      };
      const timer = setTimeout(
        finish,
        this.settings.timeoutMs ?? this.sender.protocol.replyTimeoutMs(recorded[0].request),
      );
      const listener = {
        wants: (frame: Frame) => frame.message?.name === recorded[0].message?.name,
        take(frame: Frame) {
          live.push(frame);
          if (sizeOf(live) >= sizeOf(recorded)) finish();
        },
      };
      this.#listening.push(listener);
    });
  }
}
