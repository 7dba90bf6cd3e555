import { setImmediate as nextTurn } from 'node:timers/promises';
import { comparer } from '../../app/console/compare.ts';
import { distinctHazards, sameHazard } from '../../app/console/hazard-watch.ts';
import type { Recording } from '../../app/console/recording.ts';
import type { Comparison, CountedHazard, ReplayProgress, ReplaySettings } from '../../app/console/replay-state.ts';
import { type Frame, hazardsOfFrame, nameKey, summaryOf, UsageError, UserError } from '../../protocols/kit/index.ts';
import type { Job } from './automatic.ts';
import { sleepUntil } from './clock.ts';
import type { Delivery, Outgoing, Sender, SendOptions } from './sender.ts';

const ROWS_A_SLICE = 200;
/** Seconds between two rounds of a recording that has no rhythm of its own. */
const ROUND_PAUSE = 0.1;

const keyOf = (name: string, value: unknown) => `${name} ${JSON.stringify(value)}`;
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
  /** The live value of each carried field, by its name and recorded value. */
  readonly #carried = new Map<string, unknown>();
  #stepsAsked = 0;
  #wake?: () => void;

  /** `numbers` are the rows to choose from. Default: all. */
  constructor(
    private readonly sender: Sender,
    private readonly recording: Recording,
    private readonly settings: ReplaySettings,
    numbers = recording.numbers(),
  ) {
    const { dir, wait, ignore = [], carry = [] } = settings;
    if (wait && dir === 'rx') throw new UsageError("Only the host's side has replies to wait for.");
    this.#steps = recording.sentBy(dir, numbers);
    if (this.#steps.length === 0) {
      const cure = numbers.length > 0 ? ` Replay the other side, ${dir === 'tx' ? 'rx' : 'tx'}.` : '';
      throw new UserError(`There are no ${dir} rows to replay.${cure}`);
    }
    this.untimed = recording.rows.time(1) === recording.rows.time(recording.count);
    this.#compare = comparer(recording.protocol, [...ignore, ...carry]);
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
    const waits = this.settings.wait || this.untimed || !!this.settings.carry?.length;
    const first = rows.time(this.#steps[0]);
    const span = rows.time(this.#steps.at(-1)!) - first;
    const period = span + (span > 0 ? span / (this.#steps.length - 1) : ROUND_PAUSE);
    const unlisten = this.sender.onFrame((frame) => this.#listening.find(({ wants }) => wants(frame))?.take(frame));
    const owed = new Map<Promise<void>, number>();
    // Every time is measured from this one, so that lateness does not add up.
    let origin: number | undefined;
    try {
      for (let round = 0; rounds === 0 || round < rounds; round++) {
        Object.assign(progress, { round: round + 1, sent: 0 });
        for (const [i, n] of this.#steps.entries()) {
          const offset = speed === 0 ? 0 : ((round * period + rows.time(n) - first) * 1000) / speed;
          // After a slow reply the rest moves back, rather than going out in a burst.
          if (origin !== undefined && waits) origin = Math.max(origin, performance.now() - offset);
          if (step) await this.#awaitStep(job, n, on.waiting);
          else await sleepUntil((origin ?? -Infinity) + offset, job.signal);

          const delivery = await this.sender.send(this.#outgoing(n), { job, confirmed, timeoutMs, alone: true });
          origin ??= delivery.leftAt;
          progress.sent++;
          const answered = this.#awaitAnswer(n, delivery, job, on.compared);
          if (!waits) continue;
          // A reply that came only after the next row, as to a poll, cannot be waited for before that has gone.
          owed.set(answered, rows.answeredBy(n) ?? n);
          for (const [reply, row] of owed) {
            if (row > (this.#steps[i + 1] ?? Infinity)) continue;
            owed.delete(reply);
            await job.until(reply);
          }
        }
      }
      await job.until(Promise.all(this.#comparing));
    } finally {
      progress.next = undefined;
      unlisten();
    }
  }

  /** The row's own bytes, unless it holds a value that the live device has replaced. */
  #outgoing(n: number): Outgoing {
    const { rows } = this.recording;
    const frame = this.#carried.size > 0 && rows.status(n) === 'ok' ? rows.frame(n) : undefined;
    const replaced = Object.entries(frame?.values ?? {})
      .map(([name, value]) => [name, this.#carried.get(keyOf(name, value))])
      .filter(([, live]) => live !== undefined);
    if (!frame?.message || replaced.length === 0) return { bytes: rows.bytes(n) };
    return {
      message: frame.message.name,
      values: { ...frame.values, ...Object.fromEntries(replaced), unchecked: true },
    };
  }

  #learn(recorded: Frame, live: Frame): void {
    const wanted = this.settings.carry?.map(nameKey);
    if (!wanted?.length || recorded.message !== live.message) return;
    for (const [name, value] of Object.entries(recorded.values)) {
      if (wanted.includes(nameKey(name))) this.#carried.set(keyOf(name, value), live.values[name]);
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
      if (live.length > 0) this.#learn(recorded[0], live[0]);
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
