import { parse } from 'node:path';
import type { CaptureState, ListRow } from '../../app/api/capture.ts';
import type { Saved } from '../../app/api/files.ts';
import type { Capture } from '../../app/capture/capture.ts';
import type { Annotation } from '../../app/formats/format.ts';
import { writePcapng } from '../../app/formats/pcap/write-pcapng.ts';
import { messageOf, type Options, type Protocol, UserError } from '../../protocols/kit/index.ts';
import { safeWrite } from '../files/safe-write.ts';
import type { Context } from './context.ts';
import { rememberFile } from './recent.ts';
import type { Tab } from './tabs.ts';

/** Short enough that ports are read and the window is answered between two slices of dissection. */
const SLICE_MS = 12;
const MOST_WARNINGS = 120;
const STAGES = { dissecting: 'Dissecting', filtering: 'Filtering' };

/** What live captures and opened files have in common. */
export abstract class CaptureTab implements Tab {
  readonly kind = 'capture';
  abstract title: string;
  /** The user's comments and marks. They are saved with the capture. */
  annotations: Annotation[] = [];
  protected warnings: string[] = [];
  /** How many reads the last save held. */
  protected savedReads = 0;
  #capture: Capture;
  #dissection = 0;
  /** Keeps the version growing when the capture is replaced. */
  #pastVersions = 0;
  #slice?: NodeJS.Immediate;

  constructor(
    protected readonly context: Context,
    capture: Capture,
  ) {
    this.#capture = capture;
    this.#noteProtocol();
  }

  /** Clearing and reopening replace it, so do not hold on to it. */
  get capture(): Capture {
    return this.#capture;
  }

  state(): CaptureState {
    const { protocol, options, rows, list, reads, progress, version } = this.#capture;
    return {
      protocol: protocol.id,
      options,
      dissection: this.#dissection,
      version: this.#pastVersions + version,
      rows: rows.count,
      listed: list.length,
      filter: this.#capture.filterText,
      counts: rows.counts,
      bytes: reads.size,
      progress: progress && { label: STAGES[progress.stage], fraction: progress.fraction, cancellable: false },
      warnings: this.warnings,
      ports: [],
      bytesPerSecond: 0,
    };
  }

  page(from: number, count: number): ListRow[] {
    const { list, rows } = this.#capture;
    return Array.from({ length: Math.max(0, Math.min(count, list.length - from)) }, (_, i) => {
      const [n, before] = [list.at(from + i), list.at(Math.max(0, from + i - 1))];
      return { ...this.#capture.summary(n), delta: rows.time(n) - rows.time(before) };
    });
  }

  setProtocol(protocol: Protocol, options?: Options): void {
    this.#capture.setProtocol(protocol, options);
    this.#noteProtocol();
    this.wake();
  }

  setFilter(text: string): void {
    this.#capture.setFilter(text);
    this.wake();
  }

  /** Has the capture work until it is up to date. Call it after giving the capture reads or a filter. */
  wake(): void {
    this.#slice ??= setImmediate(() => {
      this.#slice = undefined;
      try {
        if (this.#capture.work(SLICE_MS)) this.wake();
      } catch (error) {
        // The recording matters more than its rows.
        this.warn(`Dissection failed: ${messageOf(error)}`);
      }
    });
  }

  warn(text: string): void {
    if (!this.warnings.includes(text) && this.warnings.length < MOST_WARNINGS) this.warnings.push(text);
  }

  dismissWarnings(): void {
    this.warnings = [];
  }

  async save(): Promise<Saved> {
    const { host, tabs } = this.context;
    const saved = await host.save(`${this.fileStem}.pcapng`, async (path) => {
      const { info, reads } = this.#capture;
      const { count } = reads;
      await safeWrite(path, writePcapng(info, reads.batches(), this.annotations));
      this.savedReads = count;
    });
    if (saved.path) await rememberFile(host, saved.path);
    tabs.changed();
    return saved;
  }

  async close(): Promise<void> {
    clearImmediate(this.#slice);
  }

  /** What a saved or exported file is called, before its extension. */
  get fileStem(): string {
    return parse(this.title).name;
  }

  protected replaceCapture(capture: Capture): void {
    capture.setFilter(this.#capture.filterText);
    this.#pastVersions += this.#capture.version + 1;
    this.#capture = capture;
    this.savedReads = 0;
    this.#noteProtocol();
  }

  #noteProtocol(): void {
    const { info, protocol, options } = this.#capture;
    Object.assign(info, { protocol: protocol.id, options });
    this.#dissection++;
  }
}

export function captureTab({ tabs }: Context, id: string): CaptureTab {
  const tab = tabs.get(id);
  if (tab instanceof CaptureTab) return tab;
  throw new UserError(`${tab.title} is not a capture.`);
}
