import { basename } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Row } from '../../app/capture/row.ts';
import { type Entry, MOST_LOGS, type Tally } from '../../app/script/report.ts';
import { messageOf } from '../../protocols/kit/errors.ts';
import { Job } from '../console/automatic.ts';
import { codeOf } from '../files/file-error.ts';
import { shippedPath } from '../files/shipped.ts';
import { type Bench, Calls } from './calls.ts';
import { type FromWorker, type Start, TO_RUN, TO_WORKER, type ToWorker } from './channel.ts';

const WORKER = shippedPath('dist/worker/script.cjs');
const TICK_MS = 2;
const MEMORY_MB = 512;
const MOST_TESTS = 10_000;
/** How many rows may wait for a script's handlers. */
const MOST_UNHANDLED = 10_000;

/** One run of a script. It is listed with all else that sends by itself, so the Stop control ends it. */
export class ScriptRun {
  /** Every test and error, and the latest logged lines. */
  readonly entries: Entry[] = [];
  /** How many entries there have been. */
  said = 0;
  readonly tally: Tally = { passed: 0, failed: 0, errors: 0 };
  /** The test under way. */
  test?: string;
  state: 'running' | 'finished' | 'stopped' = 'running';
  /** Whether it had reached its end, with at most handlers and repeats going on. */
  complete = false;
  readonly ended: Promise<void>;

  readonly #job: Job;
  readonly #calls: Calls;
  readonly #worker: Worker;
  readonly #backlog = new Int32Array(new SharedArrayBuffer(8));
  readonly #open = new Map<number, AbortController>();
  /** The tests that have no result yet. */
  readonly #pending: { name: string; line?: number }[] = [];
  #read = 0;
  #logs = 0;

  constructor(
    private readonly file: string,
    text: string,
    private readonly bench: Bench,
    private readonly onEntry?: (entry: Entry) => void,
  ) {
    const label = `Running ${basename(file)}`;
    this.#job = bench.sender?.begin(label) ?? new Job(label);
    this.#calls = new Calls(bench, this.#job);
    const workerData: Start = { file, text, backlog: this.#backlog };
    this.#worker = new Worker(WORKER, { workerData, resourceLimits: { maxOldGenerationSizeMb: MEMORY_MB } })
      .on('message', (message: FromWorker) => this.state === 'running' && this.#take(message))
      .on('error', (error) =>
        this.fail(
          codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY'
            ? `It used more than ${MEMORY_MB} MB of memory.`
            : messageOf(error),
        ),
      )
      .on('exit', (code) => {
        if (code !== 0 || this.#pending.length > 0) this.fail(`It called process.exit(${code}).`);
        this.#finish();
      });
    const clock = setInterval(() => this.#tick(), TICK_MS);
    this.ended = new Promise((resolve) =>
      this.#job.signal.addEventListener('abort', () => {
        if (this.state === 'running') this.state = 'stopped';
        this.#failPending();
        clearInterval(clock);
        for (const call of this.#open.values()) call.abort();
        void this.#worker.terminate();
        resolve();
      }),
    );
  }

  /** Ends it at once, wherever it is. */
  stop(): void {
    this.#job.stop();
  }

  /** Ends it with an error. */
  fail(message: string): void {
    if (this.state !== 'running') return;
    this.#add({ kind: 'error', text: '', fault: { file: this.file, message }, rows: [] });
    this.#finish();
  }

  #finish(): void {
    if (this.state === 'running') this.state = 'finished';
    this.stop();
  }

  /** A test that did not run to its end has not passed. */
  #failPending(): void {
    for (const [i, { name, line }] of this.#pending.splice(0).entries()) {
      const message =
        i === 0 && this.test !== undefined
          ? 'The script ended during this test.'
          : 'The script ended before this test.';
      this.#add({ kind: 'fail', text: name, line, fault: { file: this.file, line, message }, rows: [] });
    }
    this.test = undefined;
  }

  #tick(): void {
    if (this.bench.capture.rows !== this.#calls.watch.rows)
      return this.fail('The capture was cleared or dissected anew.');
    // Only now may the worker say more, which bounds what a tick can cost.
    Atomics.sub(this.#backlog, TO_RUN, this.#read);
    Atomics.notify(this.#backlog, TO_RUN);
    this.#read = 0;
    this.#calls.watch.look();
  }

  #take(message: FromWorker): void {
    this.#read++;
    switch (message.type) {
      case 'call':
        return void this.#perform(message);
      case 'cancel':
        return this.#open.get(message.id)?.abort();
      case 'declared':
        if (this.#pending.push(message) + this.tally.passed + this.tally.failed <= MOST_TESTS) return;
        this.#pending.length = 0;
        return this.fail(`It has more than ${MOST_TESTS} tests.`);
      case 'begun':
        this.test = this.#pending[0].name;
        return this.#calls.setMark();
      case 'entry':
        if (message.entry.kind === 'pass' || message.entry.kind === 'fail') {
          this.#pending.shift();
          this.test = undefined;
        }
        return this.#add(message.entry);
      case 'idle':
        return void (this.complete = true);
      case 'done':
        this.complete = true;
        return this.#finish();
    }
  }

  async #perform(call: Extract<FromWorker, { type: 'call' }>): Promise<void> {
    const [{ id }, controller] = [call, new AbortController()];
    const onRow = (row: () => Row) =>
      Atomics.load(this.#backlog, TO_WORKER) < MOST_UNHANDLED
        ? this.#post({ type: 'row', id, row: row() })
        : this.fail(`Its handlers fell ${MOST_UNHANDLED} rows behind. Narrow their filters.`);
    this.#open.set(id, controller);
    const outcome = await this.#calls.perform(call, controller.signal, onRow);
    this.#open.delete(id);
    if (!controller.signal.aborted) this.#post({ type: 'answer', id, ...outcome });
  }

  #post(message: ToWorker): void {
    Atomics.add(this.#backlog, TO_WORKER, 1);
    this.#worker.postMessage(message);
  }

  #add(entry: Entry): void {
    const { kind } = entry;
    this.said++;
    this.entries.push(entry);
    if (kind !== 'log') this.tally[kind === 'pass' ? 'passed' : kind === 'fail' ? 'failed' : 'errors']++;
    else if (++this.#logs > MOST_LOGS)
      this.entries.splice(
        this.entries.findIndex((each) => each.kind === 'log'),
        1,
      );
    this.onEntry?.(entry);
  }
}
