import { parse } from 'node:path';
import type { CaptureState, ListRow } from '../../app/api/capture.ts';
import type { Saved } from '../../app/api/files.ts';
import type { Capture } from '../../app/capture/capture.ts';
import type { Note } from '../../app/capture/notes.ts';
import { fieldsOf, findField, nodesOf } from '../../app/filter/fields.ts';
import { writePcapng } from '../../app/formats/pcap/write-pcapng.ts';
import { plainProtocol } from '../../protocols/index.ts';
import { messageOf, type Options, printable, type Protocol, textOf, UserError } from '../../protocols/kit/index.ts';
import { safeWrite } from '../files/safe-write.ts';
import { AutoProtocol } from './auto-protocol.ts';
import type { Context } from './context.ts';
import { pacedReads } from './export-rows.ts';
import { rememberFile } from './recent.ts';
import type { Tab } from './tabs.ts';
import { sliceMs, type Task, Tasks } from './tasks.ts';
import { endsInTime } from './time-limit.ts';

const LONGEST_CELL = 200;
const MOST_WARNINGS = 120;
const STAGES = { dissecting: 'Dissecting', filtering: 'Filtering' };

/** What live captures and opened files have in common. */
export abstract class CaptureTab implements Tab {
  readonly kind = 'capture';
  abstract title: string;
  readonly tasks = new Tasks();
  protected warnings: string[] = [];
  /** How many reads the last save held. */
  protected savedReads = 0;
  #capture: Capture;
  #noteEdits = 0;
  #savedNoteEdits = 0;
  /** By protocol, since each has its own fields. */
  readonly #columns = new Map<string, string[]>();
  #auto?: AutoProtocol;
  #dissection = 0;
  #lastKnown?: Protocol;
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

  /** Rows are still being made or filtered. */
  get busy(): boolean {
    return this.reading || this.#slice !== undefined;
  }

  /** Protocols that the device may speak, whichever is shown. A look at the raw bytes must not switch the gate off. */
  get suspects(): Protocol[] {
    return this.#capture.protocol === plainProtocol && this.#lastKnown ? [this.#lastKnown] : [];
  }

  /** More of a file is yet to come. */
  protected get reading(): boolean {
    return false;
  }

  protected get notesUnsaved(): boolean {
    return this.#noteEdits !== this.#savedNoteEdits;
  }

  state(): CaptureState {
    const { protocol, options, rows, list, reads, progress, version } = this.#capture;
    return {
      protocol: protocol.id,
      options,
      auto: this.#auto?.state,
      dissection: this.#dissection,
      version: this.#pastVersions + version,
      rows: rows.count,
      listed: list.length,
      filter: this.#capture.filterText,
      columns: this.#columnFields().map(({ name, field }) => ({ name, label: field.label })),
      notesUnsaved: this.notesUnsaved,
      counts: rows.counts,
      bytes: reads.size,
      progress:
        this.tasks.progress ??
        (progress && {
          label: STAGES[progress.stage],
          fraction: progress.fraction,
          cancellable: progress.stage === 'filtering',
        }),
      warnings: this.warnings,
      ports: [],
      bytesPerSecond: 0,
    };
  }

  page(from: number, count: number): ListRow[] {
    const { list, rows } = this.#capture;
    const columns = this.#columnFields();
    return Array.from({ length: Math.max(0, Math.min(count, list.length - from)) }, (_, i) => {
      const [n, before] = [list.at(from + i), list.at(Math.max(0, from + i - 1))];
      const cells = columns.map(({ field }) =>
        printable(nodesOf(field, rows.frame(n)).slice(0, LONGEST_CELL).map(textOf).join(', ').slice(0, LONGEST_CELL)),
      );
      return { ...this.#capture.summary(n), delta: rows.time(n) - rows.time(before), cells };
    });
  }

  setProtocol(protocol: Protocol, options?: Options): void {
    this.#capture.setProtocol(protocol, options);
    this.#noteProtocol();
    this.wake();
  }

  /** The user's own choice, which ends Auto. Bad options throw and change nothing. */
  chooseProtocol(protocol: Protocol, options?: Options): void {
    protocol.framing(protocol.options(options));
    this.setAuto(false);
    this.setProtocol(protocol, options);
  }

  /** While Auto is on, it calls `setProtocol` itself. `fromNow` has it pass over the reads so far. */
  setAuto(on: boolean, { fromNow = false } = {}): void {
    this.#auto?.stop();
    this.#auto = on ? new AutoProtocol(this.context, this) : undefined;
    if (fromNow) this.#auto?.skipAhead();
    this.#noteProtocol();
    this.wake();
  }

  /** Auto is on, and has not made up its mind. */
  get guessing(): boolean {
    return this.#auto?.state.settled === false;
  }

  setFilter(text: string): void {
    this.#capture.setFilter(text);
    this.wake();
  }

  setColumns(names: string[]): void {
    const { protocol } = this.#capture;
    const shortest = new Map([...fieldsOf(protocol)].map(([name, field]) => [field, name]));
    const keys = names.map((name) => shortest.get(findField(protocol, name))!);
    this.#columns.set(protocol.id, [...new Set(keys)]);
  }

  annotate(numbers: number[], change: Note): void {
    this.#capture.annotate(numbers, change);
    this.#noteEdits++;
    this.wake();
    this.context.tabs.changed();
  }

  /** Stops the work that the state's `progress` shows. */
  cancel(): void | Promise<void> {
    const { progress } = this.tasks;
    if (progress) this.tasks.cancel(progress.label);
    else if (this.#capture.progress?.stage === 'filtering') this.setFilter('');
  }

  /** Has the capture work until it is up to date. Call it after giving the capture reads or a filter. */
  wake(): void {
    this.#slice ??= setImmediate(() => {
      this.#slice = undefined;
      const { filterText } = this.#capture;
      try {
        this.#auto?.wake();
        if (this.#capture.work(sliceMs(), endsInTime)) this.wake();
      } catch (error) {
        // The recording matters more than its rows.
        this.warn(error instanceof UserError ? error.message : `Dissection failed: ${messageOf(error)}`);
        // After a filter that was taken off, there may be more to dissect.
        if (error instanceof UserError && this.#capture.filterText !== filterText) this.wake();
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
    const write = async (path: string, task: Task) => {
      await task.until(() => !this.reading);
      const capture = this.#capture;
      const held = [capture.reads.count, this.#noteEdits];
      await safeWrite(path, writePcapng(capture.info, pacedReads(capture, task), capture.notes.all()));
      if (capture === this.#capture) [this.savedReads, this.#savedNoteEdits] = held;
    };
    const name = `${this.fileStem}.pcapng`;
    const saved = (await this.tasks.run('Saving', (task) => host.save(name, (path) => write(path, task)))) ?? {};
    if (saved.path) await rememberFile(host, saved.path);
    tabs.changed();
    return saved;
  }

  async close(): Promise<void> {
    this.tasks.cancel();
    this.#auto?.stop();
    clearImmediate(this.#slice);
  }

  /** What a saved or exported file is called, before its extension. */
  get fileStem(): string {
    return parse(this.title).name;
  }

  protected replaceCapture(capture: Capture, { keepsNotes = false } = {}): void {
    if (!keepsNotes) this.#savedNoteEdits = this.#noteEdits;
    capture.setFilter(this.#capture.filterText);
    this.#pastVersions += this.#capture.version + 1;
    this.#capture = capture;
    this.savedReads = 0;
    if (this.guessing) this.setAuto(true);
    else this.#noteProtocol();
  }

  /** A plugin that was loaded again may have lost some of its fields. */
  #columnFields() {
    const { protocol, notes } = this.#capture;
    return (this.#columns.get(protocol.id) ?? [])
      .filter((name) => fieldsOf(protocol).has(name))
      .map((name) => ({ name, field: findField(protocol, name, notes) }));
  }

  #noteProtocol(): void {
    const { info, protocol, options } = this.#capture;
    // A saved file names no guess, so that it is looked at afresh.
    Object.assign(
      info,
      this.guessing ? { protocol: undefined, options: undefined } : { protocol: protocol.id, options },
    );
    if (protocol !== plainProtocol && !this.guessing) this.#lastKnown = protocol;
    this.#dissection++;
  }
}

export function captureTab({ tabs }: Context, id: string): CaptureTab {
  const tab = tabs.get(id);
  if (tab instanceof CaptureTab) return tab;
  throw new UserError(`${tab.title} is not a capture.`);
}
