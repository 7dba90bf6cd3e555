import type { CaptureState } from '../../app/api/capture.ts';
import { Capture } from '../../app/capture/capture.ts';
import type { Note } from '../../app/capture/notes.ts';
import type { Read } from '../../app/capture/read.ts';
import { parsePort } from '../../app/ports/address.ts';
import { lineSettings, type Signals } from '../../app/ports/settings.ts';
import { canTransmit, portCount, type Source } from '../../app/ports/source.ts';
import { Turns } from '../../app/work/turns.ts';
import { messageOf, NO_BYTES, type Options, type Protocol, UserError } from '../../protocols/kit/index.ts';
import { protocolOfPort } from '../cli/port-names.ts';
import { Sender } from '../console/sender.ts';
import { suspectsAmong } from '../console/suspects.ts';
import { Spool } from '../files/spool.ts';
import { ByteRate } from '../live/byte-rate.ts';
import { CaptureClock } from '../live/capture-clock.ts';
import { Connection } from '../live/connection.ts';
import { CaptureTab, captureTab } from './capture-tab.ts';
import type { Context } from './context.ts';
import { noteRead } from './tasks.ts';

const TICK_MS = 50;
/** The rate in the status bar is that of the last second. */
const RATE_TICKS = 1000 / TICK_MS;

const freshCapture = ({ mode, ports }: Source, protocol: Protocol, options?: Options) =>
  new Capture({ startedAt: Date.now(), directed: portCount(mode) === 2, source: ports.join(' + ') }, protocol, options);

export const suspectsOf = async ({ ports }: Source): Promise<Protocol[]> =>
  suspectsAmong(await Promise.all(ports.map(protocolOfPort)));

/** A capture from ports. Every read goes to the spool before anything else is done with it. */
export class LiveTab extends CaptureTab {
  source: Source;
  /** Set while it runs. */
  connection?: Connection;
  /** The names of the duties that the user has switched off. */
  readonly dutiesOff = new Set<string>();
  /** Set while it runs, unless it only listens. */
  sender?: Sender;
  /** What the ports point to, whichever protocol is chosen. */
  #suspects: Protocol[] = [];
  #spool: Spool;
  /** The count of reads up to the last that had bytes. A gap after it is nothing to save. */
  #lastWithBytes = 0;
  #ticker?: NodeJS.Timeout;
  readonly #clock = new CaptureClock();
  readonly #rate = new ByteRate(RATE_TICKS);
  #failure?: string;
  readonly #turns = new Turns();

  constructor(context: Context, source: Source, protocol: Protocol, options?: Options) {
    super(context, freshCapture(source, protocol, options));
    this.source = source;
    this.#spool = this.#newSpool();
  }

  get title(): string {
    return this.source.ports.map((port) => (port.includes('://') ? port : port.split(/[\\/]/).at(-1))).join(' + ');
  }

  get live(): boolean {
    return this.connection !== undefined;
  }

  /** What a simulated device said is not worth a question. */
  get unsaved(): boolean {
    return this.notesUnsaved || (this.#hasNewBytes && !this.source.ports.every((port) => port.startsWith('sim:')));
  }

  override get suspects(): Protocol[] {
    return [...this.#suspects, ...super.suspects];
  }

  override get fileStem(): string {
    const began = new Date(this.capture.info.startedAt ?? 0).toLocaleString('sv').replaceAll(':', '');
    return `${this.capture.protocol.id}-${began.replace(' ', '-')}`;
  }

  override state(): CaptureState {
    const state = super.state();
    return {
      ...state,
      // A running capture is always a moment behind, which is no news.
      progress:
        this.tasks.progress ??
        ((state.progress?.fraction ?? 1) < 0.9 && state.bytes > 1 << 20 ? state.progress : undefined),
      source: this.source,
      ports: this.connection?.states ?? [],
      bytesPerSecond: this.#rate.perSecond,
      spool: this.#spool.error ? undefined : this.#spool.path,
      failure: this.#failure,
    };
  }

  start(): Promise<void> {
    return this.#turns.take(() => this.#start());
  }

  stop(): Promise<void> {
    return this.#turns.take(() => this.#stop('The capture was stopped.'));
  }

  setSource(source: Source): Promise<void> {
    return this.#turns.take(async () => {
      if (JSON.stringify(source) === JSON.stringify(this.source)) return;
      // One that failed to start was meant to be running.
      const restart = this.live || this.#failure !== undefined;
      await this.#stop('The port or its settings were changed.');
      this.source = source;
      if (this.state().auto) this.setAuto(true, { fromNow: true });
      this.capture.info.source = source.ports.join(' + ');
      this.#spool.setInfo(this.capture.info);
      this.context.tabs.changed();
      if (restart) await this.#start();
    });
  }

  async setSignals(signals: Signals): Promise<void> {
    await this.running().setSignals(signals);
    this.source = { ...this.source, settings: { ...this.source.settings, ...signals } };
  }

  /** The port stays as it was opened, so the old protocol's line settings become the user's own. */
  override setProtocol(protocol: Protocol, options?: Options): void {
    const { link } = this.capture.protocol;
    super.setProtocol(protocol, options);
    const { settings } = this.source;
    if (this.connection?.states.some(({ port }) => parsePort(port).kind === 'serial')) {
      this.source = { ...this.source, settings: { ...settings, ...lineSettings(settings, link) } };
    }
    this.#spool.setInfo(this.capture.info);
    this.#newSender();
  }

  override annotate(numbers: number[], change: Note): void {
    super.annotate(numbers, change);
    this.#spool.setAnnotations(this.capture.notes.all());
  }

  override setAuto(on: boolean, options?: { fromNow?: boolean }): void {
    super.setAuto(on, options);
    this.#spool.setInfo(this.capture.info);
    if (on) this.#newSender();
  }

  async clear(): Promise<void> {
    const old = this.#spool;
    this.replaceCapture(freshCapture(this.source, this.capture.protocol, this.capture.options));
    this.#rate.reset();
    this.#clock.restart(this.connection?.now() ?? 0);
    this.#spool = this.#newSpool();
    this.context.tabs.changed();
    await old.discard();
  }

  /** The open connection, or an error that says to start it. */
  running(): Connection {
    if (!this.connection) throw new UserError('The capture is stopped. Start it first.');
    return this.connection;
  }

  /** The gate to the device, or an error that says why there is none. */
  sending(): Sender {
    this.running();
    if (this.guessing && canTransmit(this.source.mode))
      throw new UserError('The protocol is not certain yet, and it tells which frames are hazardous. Choose it first.');
    if (!this.sender) throw new UserError('This source only listens. Open the port for sending to transmit.');
    return this.sender;
  }

  override async close(): Promise<void> {
    await this.stop();
    await super.close();
    await this.#spool.discard();
  }

  async suspend(): Promise<void> {
    await this.stop();
    await (this.#hasNewBytes || this.notesUnsaved ? this.#spool.close() : this.#spool.discard());
  }

  get #hasNewBytes(): boolean {
    return this.capture.reads.size > 0 && this.#lastWithBytes > this.savedReads;
  }

  async #start(): Promise<void> {
    if (this.connection) return;
    try {
      this.#suspects = await suspectsOf(this.source);
      const { protocol, options, info } = this.capture;
      const connection = new Connection(this.source, {
        link: protocol.link,
        chosen: { protocol, options },
        onRead: (read) => this.#receive(read),
        // A lost port shows in its state, and leaves a gap.
        onNotice: (text, shownInState) => shownInState || this.warn(text),
      });
      this.#clock.resume((connection.startedAt - (info.startedAt ?? 0)) / 1000);
      this.connection = connection;
      this.#newSender();
      await connection.open();
      this.#failure = undefined;
      this.#ticker = setInterval(() => this.#tick(connection), TICK_MS);
    } catch (error) {
      this.connection = this.sender = undefined;
      this.#failure = messageOf(error);
      throw error;
    } finally {
      this.context.tabs.changed();
    }
  }

  async #stop(why: string): Promise<void> {
    const { connection } = this;
    if (!connection) return;
    await this.sender?.close();
    clearInterval(this.#ticker);
    await connection.close();
    this.connection = this.sender = undefined;
    this.#rate.reset();
    // Closes a half frame now, and marks the first row of a later start.
    if (this.capture.reads.size > 0) this.#receive({ time: connection.now(), dir: 'rx', bytes: NO_BYTES, gap: why });
    this.context.tabs.changed();
  }

  #receive(heard: Read): void {
    const read = this.#clock.stamp(heard);
    this.#spool.append(read);
    noteRead(read.bytes.length);
    this.capture.append([read]);
    this.wake();
    if (read.bytes.length === 0) return;
    this.#lastWithBytes = this.capture.reads.count;
    if (read.dir === 'rx') this.sender?.receive(read.bytes);
  }

  #tick(connection: Connection): void {
    const time = this.#clock.timeOf(connection.now());
    this.#rate.sample(time, this.capture.reads.size);
    this.capture.tick(time);
    this.wake();
    this.context.tabs.changed();
  }

  #newSender(): void {
    const { connection, capture } = this;
    this.sender?.abandon();
    this.sender = undefined;
    if (!connection || !canTransmit(this.source.mode) || this.guessing) return;
    const { protocol, options } = capture;
    this.sender = new Sender(protocol, options, connection, {
      dutiesOff: (protocol.spec.duties ?? []).map(({ name }) => name).filter((name) => this.dutiesOff.has(name)),
      suspects: this.suspects,
      onError: (error) => this.warn(messageOf(error)),
    });
  }

  #newSpool(): Spool {
    return new Spool(this.capture.info, ({ message }) =>
      this.warn(`${message} The capture goes on in memory: save it soon.`),
    );
  }
}

export function liveTab(context: Context, id: string): LiveTab {
  const tab = captureTab(context, id);
  if (tab instanceof LiveTab) return tab;
  throw new UserError(`${tab.title} is a file, and has no port.`);
}
