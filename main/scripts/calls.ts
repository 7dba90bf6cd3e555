// What a script asks for, done on a live capture.
import type { Capture } from '../../app/capture/capture.ts';
import type { Row } from '../../app/capture/row.ts';
import { sameHazard } from '../../app/console/hazard-watch.ts';
import { rowOf } from '../../app/dissect/rows.ts';
import { compileFilter } from '../../app/filter/compile.ts';
import { type Dir, type FrameHazard, fromHex, messageOf, toHex, UserError } from '../../protocols/kit/index.ts';
import type { Job } from '../console/automatic.ts';
import { type Delivery, HazardError, type Outgoing, type Sender } from '../console/sender.ts';
import type { Call, Outcome, Payload } from './channel.ts';
import { RowWatch } from './row-watch.ts';

/** What a script runs against. */
export interface Bench {
  readonly capture: Capture;
  /** Missing where the source only listens. */
  readonly sender?: Sender;
  /** Resolves if the user agrees, and throws what the script is to be told if not. It is asked once for each kind. */
  confirm(hazards: FrameHazard[]): Promise<void>;
}

/** How long a frame that the sender has seen may take to become a row: a framer can wait for the line to go quiet. */
const ROW_LAG_MS = 1000;

type Request = Extract<Call, { call: 'request' }>;
type Expectation = Extract<Call, { call: 'expect' | 'expectNone' }>;

export class Calls {
  readonly watch: RowWatch;
  /** `expect` looks at the rows after this one. */
  #mark: number;
  readonly #agreed: FrameHazard[] = [];
  readonly #asked: { hazard: FrameHazard; answer: Promise<void> }[] = [];

  constructor(
    private readonly bench: Bench,
    private readonly job: Job,
  ) {
    this.watch = new RowWatch(bench.capture);
    this.#mark = this.#latest();
  }

  /** From now on, `expect` takes no earlier row. */
  setMark(): void {
    this.#mark = this.#latest();
  }

  /** Never rejects. `onRow` gets the rows of an `on`, made only if it wants them. */
  async perform(call: Call, signal: AbortSignal, onRow: (row: () => Row) => void): Promise<Outcome> {
    try {
      if (call.call === 'request') return await this.#request(call, signal);
      if (call.call === 'send') await this.#send(call.payload, call.background, signal);
      else if (call.call === 'on') await this.#follow(call.filter, signal, onRow);
      else return await this.#expect(call, signal);
      return {};
    } catch (error) {
      return { failure: messageOf(error) };
    }
  }

  #latest(): number {
    // What has arrived but is no row yet belongs to the past too.
    this.bench.capture.work(4);
    return this.watch.rows.count;
  }

  #row(n: number | undefined): Row | undefined {
    return n === undefined ? undefined : this.bench.capture.row(n);
  }

  get #usualMs(): number {
    return this.bench.capture.protocol.replyTimeoutMs();
  }

  /** On a port of its own, what the script sent is not something that it waits for. On a tap or bridge every row is. */
  #matcher(text: string): (n: number) => boolean {
    const { capture, sender } = this.bench;
    if (typeof text !== 'string') throw new UserError("Give a filter as text, such as 'status == ok'.");
    const [filter, { rows }] = [compileFilter(text, capture.protocol), this.watch];
    const ownPort = sender?.connection.source.mode === 'port';
    return (n) => !(ownPort && rows.dir(n) === 'tx') && (filter?.(rows.frame(n)) ?? true);
  }

  async #follow(filter: string, signal: AbortSignal, onRow: (row: () => Row) => void): Promise<void> {
    const matches = this.#matcher(filter);
    const visit = (n: number) => {
      if (matches(n)) onRow(() => this.#row(n)!);
      return false;
    };
    await this.watch.find(this.watch.rows.count, visit, Infinity, signal);
  }

  async #expect({ call, filter, withinMs = this.#usualMs }: Expectation, signal: AbortSignal): Promise<Outcome> {
    const [from, { rows }] = [this.#mark, this.watch];
    const n = await this.watch.find(from, this.#matcher(filter), withinMs, signal);
    if (n !== undefined) this.#mark = Math.max(this.#mark, n);
    const row = this.#row(n);
    if (call === 'expectNone') return row ? { row, failure: `Row ${n} matches ${filter}: ${row.summary}` } : {};
    if (row) return { row };
    const latest = rows.count > from ? rows.count : undefined;
    return { row: this.#row(latest), failure: `No row matched ${filter} within ${withinMs} ms.` };
  }

  async #request({ payload, background, withinMs }: Request, signal: AbortSignal): Promise<Outcome> {
    const { frames, bytes, reply, after } = await this.#send(payload, background, signal, withinMs);
    const frame = await reply;
    if (!frame) {
      const [request] = frames;
      const waitedMs = withinMs ?? this.bench.capture.protocol.replyTimeoutMs(frames.at(-1));
      const failure = this.bench.sender!.session.mayBeAnswered(request)
        ? `No reply to ${request.message?.name} came within ${waitedMs} ms.`
        : `This ${request.message?.name ?? 'frame'} gets no reply. Use send(), then expect() for what should follow.`;
      return { row: await this.#rowWith('tx', bytes, after, signal), failure };
    }
    const row = (await this.#rowWith('rx', frame.wire, after, signal)) ?? {
      ...rowOf(this.bench.capture.protocol, frame),
      n: this.watch.rows.count,
      replyTo: undefined,
    };
    return { row, failure: row.status === 'ok' ? undefined : `The reply is ${row.status}: ${row.summary}` };
  }

  /** The sender frames the link by itself, so its frames are found in the capture by their bytes. */
  async #rowWith(dir: Dir, wire: Uint8Array, after: number, signal: AbortSignal): Promise<Row | undefined> {
    const [{ rows }, hex] = [this.watch, toHex(wire)];
    const same = (n: number) => rows.dir(n) === dir && rows.size(n) === wire.length && toHex(rows.bytes(n)) === hex;
    return this.#row(await this.watch.find(after, same, ROW_LAG_MS, signal));
  }

  /** `after` is the last row before it. */
  async #send(
    payload: Payload,
    background: boolean,
    signal: AbortSignal,
    timeoutMs?: number,
  ): Promise<Delivery & { after: number }> {
    const { sender } = this.bench;
    if (!sender) throw new UserError('This source only listens. Open the port for sending to transmit.');
    const outgoing: Outgoing =
      'bytes' in payload
        ? { bytes: typeof payload.bytes === 'string' ? fromHex(payload.bytes) : payload.bytes }
        : payload;
    for (;;) {
      signal.throwIfAborted();
      const after = this.#latest();
      if (!background) this.#mark = after;
      try {
        return { ...(await sender.send(outgoing, { job: this.job, confirmed: this.#agreed, timeoutMs })), after };
      } catch (error) {
        if (!(error instanceof HazardError)) throw error;
        // Only this send waits for the answer: one that stops an engine goes out meanwhile.
        await this.#agreeTo(error.hazards);
      }
    }
  }

  async #agreeTo(hazards: FrameHazard[]): Promise<void> {
    const askedAbout = (hazard: FrameHazard) => this.#asked.find((each) => sameHazard(each.hazard, hazard));
    const fresh = hazards.filter((hazard) => !askedAbout(hazard));
    if (fresh.length > 0) {
      const answer = this.bench.confirm(fresh).then(() => void this.#agreed.push(...fresh));
      this.#asked.push(...fresh.map((hazard) => ({ hazard, answer })));
    }
    await Promise.all(hazards.map((hazard) => askedAbout(hazard)!.answer));
  }
}
