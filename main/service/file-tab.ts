import { setTimeout as sleep } from 'node:timers/promises';
import type { CaptureState } from '../../app/api/capture.ts';
import { Capture } from '../../app/capture/capture.ts';
import type { CaptureInfo } from '../../app/capture/read.ts';
import { ALL } from '../../app/formats/conversations.ts';
import type { Conversation } from '../../app/formats/format.ts';
import { opposite } from '../../app/formats/intake.ts';
import { findProtocol, plainProtocol } from '../../protocols/index.ts';
import { messageOf, type Options, type Protocol, UserError } from '../../protocols/kit/index.ts';
import { openCapture, type OpenedCapture, type OpenOptions } from '../files/open-capture.ts';
import { discardSpool } from '../files/spool.ts';
import { CaptureTab, captureTab } from './capture-tab.ts';
import type { Context } from './context.ts';
import type { SourceFile } from './tabs.ts';
import type { Task } from './tasks.ts';

const OPENING = 'Looking through the file';
/** A first pass that takes longer than this goes on in the tab, where it shows its progress. */
const PATIENCE_MS = 300;

const MOST_CHOICES = 200;

/** What the window offers: of very many, the largest. */
function choicesAmong(conversations: Conversation[]): CaptureState['conversations'] {
  const choices = conversations
    .flatMap((whole) => [whole, ...(whole.parts ?? [])])
    .map(({ id, label, bytes }) => ({ id, label, bytes }));
  if (choices.length < 2) return undefined;
  if (choices.length > MOST_CHOICES) choices.sort((a, b) => b.bytes - a.bytes).splice(MOST_CHOICES);
  const bytes = conversations.reduce((sum, each) => sum + each.bytes, 0);
  return conversations.length > 1
    ? [...choices, { id: ALL, label: `All ${conversations.length} as one`, bytes }]
    : choices;
}

/** A capture, log or raw bytes from a file. Its rows show while the rest is still being read. */
export class FileTab extends CaptureTab {
  title: string;
  /** Set where the file is a recovered spool, which goes when the tab is closed. */
  spoolId?: string;
  #opened?: OpenedCapture;
  #options: OpenOptions = {};
  #recognised?: string;
  #choices: CaptureState['conversations'];
  #protocolChosen = false;
  #givenOptions?: Record<string, unknown>;
  #opening = 0;
  #reading?: { cancel: AbortController; done: Promise<void> };

  /** `protocolId` and `options` overrule those that the file names. */
  static async open(
    context: Context,
    file: SourceFile,
    protocolId?: string,
    options?: Record<string, unknown>,
  ): Promise<FileTab> {
    const tab = new FileTab(context, file);
    const protocol = protocolId === undefined ? undefined : findProtocol(protocolId, context.protocols);
    if (protocol) tab.setProtocol(protocol, options && protocol.options(options));
    tab.#givenOptions = options;
    const opening = tab.reopen({});
    await Promise.race([opening, sleep(PATIENCE_MS)]);
    opening.catch((error: unknown) => tab.warn(messageOf(error)));
    return tab;
  }

  private constructor(
    context: Context,
    readonly file: SourceFile,
  ) {
    super(context, new Capture({ directed: false }, plainProtocol));
    this.title = file.name;
  }

  get unsaved(): boolean {
    return this.notesUnsaved || (this.spoolId !== undefined && this.savedReads === 0);
  }

  override get suspects(): Protocol[] {
    return [...this.context.protocols.filter(({ id }) => id === this.#opened?.info.protocol), ...super.suspects];
  }

  protected override get reading(): boolean {
    return this.#opening > 0 || this.#reading !== undefined;
  }

  override state(): CaptureState {
    const state = super.state();
    if (!this.#opened) return state;
    const { format, conversation, bytesRead, size, info } = this.#opened;
    const fraction = (size ? bytesRead / size : 0) * (this.capture.progress?.fraction ?? 1);
    return {
      ...state,
      progress:
        this.tasks.progress ?? (this.#reading ? { label: 'Reading', fraction, cancellable: true } : state.progress),
      format,
      recognised: this.#recognised,
      swapped: info.directed ? (this.#options.swap ?? false) : undefined,
      conversations: this.#choices,
      conversation,
    };
  }

  override setProtocol(protocol: Protocol, options?: Options): void {
    super.setProtocol(protocol, options);
    this.#protocolChosen = true;
  }

  /** Reads the file again with these options changed. Marks and comments stay only through a swap of directions. */
  async reopen(change: OpenOptions): Promise<void> {
    const options = { ...this.#options, ...(change.format && { conversation: undefined }), ...change };
    const opened = await this.#firstPass(options);
    if (!opened) return;
    await this.#stopReading();
    const [before, first] = [this.capture, !this.#opened];
    const sameBytes = change.format === undefined && change.conversation === undefined;
    const keepsNotes = sameBytes && this.notesUnsaved;
    const flip = Boolean(options.swap) !== Boolean(this.#options.swap);
    const kept = () => before.notes.all().map((note) => ({ ...note, dir: flip ? opposite(note.dir) : note.dir }));

    [this.#opened, this.#options, this.warnings] = [opened, options, []];
    this.#choices = choicesAmong(opened.conversations);
    if (options.format === undefined) this.#recognised = opened.format.id;
    const capture = new Capture({ ...opened.info }, before.protocol, before.options);
    capture.notes.load(keepsNotes ? kept() : opened.annotations);
    this.replaceCapture(capture, { keepsNotes });
    if (first) this.#useNamedProtocol(opened.info);
    // Another format or conversation may be another protocol.
    if (this.state().auto || (first && !this.#protocolChosen && opened.info.protocol === undefined)) this.setAuto(true);
    this.#read(opened);
    this.context.tabs.changed();
  }

  override async cancel(): Promise<void> {
    await (this.#reading && !this.tasks.progress ? this.#stopReading() : super.cancel());
  }

  override async close(): Promise<void> {
    this.tasks.cancel();
    await this.#stopReading();
    await super.close();
    if (this.spoolId) await discardSpool(this.spoolId);
  }

  async suspend(): Promise<void> {
    if (!this.unsaved) await this.close();
  }

  /** Undefined if it was cancelled. */
  #firstPass(options: OpenOptions): Promise<OpenedCapture | undefined> {
    this.tasks.cancel(OPENING);
    this.#opening++;
    const open = (task: Task) =>
      openCapture(this.file.path, { ...options, signal: task.signal, onSurvey: (done) => (task.fraction = done) });
    return this.tasks.run(OPENING, open).finally(() => this.#opening--);
  }

  /** Unless the user has chosen another. */
  #useNamedProtocol({ protocol: id, options }: CaptureInfo): void {
    const chosen = this.capture.protocol;
    if (id === undefined || (this.#protocolChosen && chosen.id !== id)) return;
    try {
      const protocol = findProtocol(id, this.context.protocols);
      super.setProtocol(protocol, protocol.options({ ...options, ...this.#givenOptions }));
    } catch (error) {
      this.warn(`The protocol that this file names cannot be used, so choose one. ${messageOf(error)}`);
    }
  }

  async #stopReading(): Promise<void> {
    this.#reading?.cancel.abort();
    await this.#reading?.done;
  }

  #read(opened: OpenedCapture): void {
    // The window asks which one to read.
    if (opened.conversation === undefined && opened.conversations.length > 1) return opened.close();
    const cancel = new AbortController();
    this.#reading = { cancel, done: this.#readAll(opened, cancel.signal).finally(() => (this.#reading = undefined)) };
  }

  async #readAll({ batches, warnings, info }: OpenedCapture, signal: AbortSignal): Promise<void> {
    const { capture } = this;
    try {
      for await (const reads of batches) {
        if (signal.aborted) throw new UserError('Reading was cancelled, so these are only the first rows of the file.');
        capture.append(reads);
        this.wake();
      }
    } catch (error) {
      this.warn(messageOf(error));
    }
    // Some logs tell this only on the way.
    capture.info.startedAt ??= info.startedAt;
    for (const warning of warnings) this.warn(warning);
    capture.end();
    this.wake();
  }
}

export function fileTab(context: Context, id: string): FileTab {
  const tab = captureTab(context, id);
  if (tab instanceof FileTab) return tab;
  throw new UserError(`${tab.title} was not opened from a file.`);
}
