// The one gate that every way of sending passes: composer, raw bytes, saved messages, repeat, replay and scripts.
import { withFaults } from '../../app/console/faults.ts';
import { distinctHazards, HazardWatch, sameHazard } from '../../app/console/hazard-watch.ts';
import { type Composable, draftOf, frameOf, type Outgoing } from '../../app/console/outgoing.ts';
import {
  type Frame,
  type FrameHazard,
  HostSession,
  type Options,
  type Protocol,
  type Sent,
  UserError,
} from '../../protocols/kit/index.ts';
import type { Connection } from '../live/connection.ts';
import { type Activity, Job, StoppedError, watchActivities } from './automatic.ts';
import { Turns } from '../../app/work/turns.ts';

export type { Outgoing };

export interface SendOptions {
  /** The hazards that the user has agreed to, or `true` for any. */
  confirmed?: boolean | FrameHazard[];
  /** The automatic sender that this is part of. Without one it is the user's own, and goes ahead of all that waits. */
  job?: Job;
  /** How long the reply may take. Default: the protocol's time-out. */
  timeoutMs?: number;
  /** Keeps the duties out of it. */
  alone?: boolean;
}

export interface Delivery extends Sent {
  bytes: Uint8Array;
  /** When it left, on the connection's clock. */
  time: number;
  /** The same on the clock of `performance.now`. */
  leftAt: number;
}

/** Nothing was sent, because the user has not agreed to these. */
export class HazardError extends UserError {
  constructor(readonly hazards: FrameHazard[]) {
    super(`Not sent, because it is hazardous:\n${hazards.map((each) => `  ${each.message}: ${each.says}`).join('\n')}`);
  }
}

/** Throws a HazardError for the hazards that are not confirmed. */
export function demandConfirmed(hazards: FrameHazard[], confirmed: SendOptions['confirmed']): void {
  if (confirmed === true) return;
  const open = hazards.filter((hazard) => !confirmed || !confirmed.some((each) => sameHazard(each, hazard)));
  if (open.length > 0) throw new HazardError(open);
}

/** Does the work, and gives the hazards that kept it from sending; none if it sent. */
export async function heldBack(work: () => Promise<unknown>): Promise<FrameHazard[]> {
  try {
    await work();
    return [];
  } catch (error) {
    if (error instanceof HazardError) return error.hazards;
    throw error;
  }
}

interface SenderOptions {
  dutiesOff?: string[];
  /** Other protocols that the device may speak. Their hazards count too. */
  suspects?: Protocol[];
  /** Gets what a duty throws. */
  onError(error: unknown): void;
}

const check = (watches: HazardWatch[], bytes: Uint8Array) => watches.flatMap((watch) => watch.check(bytes));

/** The host's end of a connection. Its owner gives it each `rx` read, and closes it before the connection. */
export class Sender {
  readonly session: HostSession;
  #watches: HazardWatch[];
  readonly #wire = new Turns();
  /** Automatic messages are prepared and sent one by one, so that no two get the same sequence number. */
  readonly #automatic = new Turns();
  readonly #jobs = new Set<Job>();
  readonly #listeners = new Set<(frame: Frame) => void>();
  readonly #dutyStops = new Map<string, AbortController>();
  readonly #unlist = watchActivities(() => this.#duties());
  /** The send that has the wire. */
  #current: { signal?: AbortSignal; time: number } = { time: 0 };
  #closed = false;

  constructor(
    readonly protocol: Protocol,
    options: Options,
    readonly connection: Connection,
    { dutiesOff = [], suspects = [], onError }: SenderOptions,
  ) {
    this.session = new HostSession(protocol, options, {
      write: (bytes, duty) => (duty ? this.#writeForDuty(bytes, duty) : this.#write(bytes)),
      onError: (error) => error instanceof StoppedError || onError(error),
      onFrame: (frame) => this.#listeners.forEach((listener) => listener(frame)),
    });
    this.#watches = HazardWatch.widened([new HazardWatch(this.session.conversation)], suspects);
    for (const { name } of protocol.spec.duties ?? []) this.switchDuty(name, true);
    for (const name of dutiesOff) this.switchDuty(name, false);
  }

  /** From now on, the hazards of these protocols count too. */
  suspect(protocols: Protocol[]): void {
    this.#watches = HazardWatch.widened(this.#watches, protocols);
  }

  receive(bytes: Uint8Array): void {
    this.session.receive(bytes);
  }

  /** Calls `listener` with every row from the device. Gives the function that ends that. */
  onFrame(listener: (frame: Frame) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Starts an automatic sender. The Stop control and the closing of the port both stop it. */
  begin(label: string): Job {
    const job = new Job(label);
    this.#jobs.add(job);
    job.signal.addEventListener('abort', () => this.#jobs.delete(job));
    return job;
  }

  /** What sending these in turn can do. Transmits nothing, and throws a UsageError for a bad value. */
  hazards(planned: Iterable<Outgoing>): FrameHazard[] {
    return distinctHazards([...planned].flatMap(this.rehearsal()));
  }

  /** The same one by one, for a long series. */
  rehearsal(): (next: Outgoing) => FrameHazard[] {
    const watches = this.#watches.map((watch) => watch.fork());
    return (outgoing) => {
      const intact = this.draft(outgoing);
      const bytes = withFaults(intact, outgoing.faults);
      // A device may overlook the fault.
      const found = [...check(watches, bytes), ...(outgoing.faults ? check(watches, intact) : [])];
      for (const watch of watches) watch.add(bytes);
      return distinctHazards(found);
    };
  }

  /** The frame before faults, and before duties fill anything in. */
  draft(outgoing: Outgoing): Uint8Array {
    return draftOf(this.session.conversation, outgoing);
  }

  /** Resolves once the bytes have left. Throws a HazardError before anything, a duty included, has transmitted. */
  async send(outgoing: Outgoing, options: SendOptions = {}): Promise<Delivery> {
    const { job, confirmed, alone } = options;
    this.#mustRun(job);
    if ('message' in outgoing || outgoing.faults) demandConfirmed(this.hazards([outgoing]), confirmed);
    const prepareAndTransmit = async () => {
      if (job) await this.connection.caughtUp();
      this.#mustRun(job);
      const frame = 'bytes' in outgoing || alone ? this.draft(outgoing) : await this.#prepare(outgoing);
      if ('bytes' in outgoing || alone || outgoing.faults)
        return this.#transmit(withFaults(frame, outgoing.faults), options);
      return this.#transmitInParts(frame, options);
    };
    return job ? this.#automatic.take(prepareAndTransmit) : prepareAndTransmit();
  }

  /** Whether a device that works must answer this frame. */
  replyIsDue(frame: Frame | undefined): boolean {
    return frame?.status === 'ok' && !!frame.message?.replies?.length && this.session.mayBeAnswered(frame);
  }

  /** Only on a port of its own is Buslens the host: on a bridge the host program does the duties. */
  switchDuty(name: string, on: boolean): void {
    this.session.switchDuty(name, on && this.connection.source.mode === 'port');
    if (!on) this.#stopDuty(name);
  }

  /** Stops its jobs and lets the duties take their leave. */
  async close(): Promise<void> {
    this.#refuseMore();
    await this.session.close();
    this.abandon();
  }

  /** Ends it without another byte. */
  abandon(): void {
    this.#refuseMore();
    for (const { name } of this.protocol.spec.duties ?? []) this.#stopDuty(name);
    this.#unlist();
  }

  #refuseMore(): void {
    this.#closed = true;
    for (const job of this.#jobs) job.stop();
  }

  #mustRun(job: Job | undefined): void {
    job?.signal.throwIfAborted();
    if (this.#closed) throw new StoppedError();
  }

  async #prepare({ message, values = {}, lenient }: Composable): Promise<Uint8Array> {
    return frameOf(await this.session.prepare(this.protocol.message(message), values), lenient);
  }

  /** The delivery is that of the last part, which is the one that the device answers. */
  async #transmitInParts(frame: Uint8Array, options: SendOptions): Promise<Delivery> {
    let delivery: Delivery | undefined;
    for await (const part of this.session.inParts(frame)) {
      // A part cannot tell what it does, so the whole is judged before the first.
      if (part !== frame && !delivery && options.confirmed !== true)
        demandConfirmed(check(this.#watches, frame), options.confirmed);
      delivery = await this.#transmit(part, part === frame ? options : { ...options, confirmed: true });
    }
    return delivery!;
  }

  /** The last check comes with the wire in hand, when it is certain what these bytes follow. */
  #transmit(bytes: Uint8Array, { job, confirmed, timeoutMs, alone }: SendOptions): Promise<Delivery> {
    return this.#wire.take(async () => {
      this.#mustRun(job);
      if (confirmed !== true) demandConfirmed(check(this.#watches, bytes), confirmed);
      const current = (this.#current = { signal: job?.signal, time: 0 });
      const sent = await (alone ? this.session.sendAlone(bytes, timeoutMs) : this.session.send(bytes, timeoutMs));
      const { time } = current;
      return { ...sent, bytes, time, leftAt: performance.now() - (this.connection.now() - time) * 1000 };
    }, !job);
  }

  async #write(bytes: Uint8Array, turn = this.#current): Promise<void> {
    turn.time = (await this.connection.send(bytes, turn.signal)).time;
    for (const watch of this.#watches) watch.add(bytes);
  }

  #writeForDuty(bytes: Uint8Array, name: string): Promise<void> {
    const stop = this.#dutyStops.get(name) ?? new AbortController();
    this.#dutyStops.set(name, stop);
    return this.#wire.take(() => this.#write(bytes, { signal: stop.signal, time: 0 }));
  }

  #duties(): Activity[] {
    return this.session.transmitting.map(({ name, label }) => ({ label, stop: () => this.#stopDuty(name) }));
  }

  #stopDuty(name: string): void {
    this.session.stopDuty(name);
    this.#dutyStops.get(name)?.abort(new StoppedError());
    this.#dutyStops.delete(name);
  }
}
