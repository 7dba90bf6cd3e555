import type { CaptureState } from '../../app/api/capture.ts';
import type { Saved } from '../../app/api/files.ts';
import { Capture } from '../../app/capture/capture.ts';
import type { CaptureInfo } from '../../app/capture/read.ts';
import { findProtocol, plainProtocol } from '../../protocols/index.ts';
import { messageOf, UserError } from '../../protocols/kit/index.ts';
import { openCapture, type OpenedCapture, type OpenOptions } from '../files/open-capture.ts';
import { discardSpool } from '../files/spool.ts';
import { CaptureTab, captureTab } from './capture-tab.ts';
import type { Context } from './context.ts';
import type { SourceFile } from './tabs.ts';

/** A capture, log or raw bytes from a file. Its rows show while the rest is still being read. */
export class FileTab extends CaptureTab {
  title: string;
  /** Set where the file is a recovered spool, which goes when the tab is closed. */
  spoolId?: string;
  #opened: OpenedCapture;
  #options: OpenOptions = {};
  #reading?: { cancel: AbortController; done: Promise<void> };

  /** `protocolId` overrules the protocol that the file names. */
  static async open(context: Context, file: SourceFile, protocolId?: string): Promise<FileTab> {
    const asked = protocolId === undefined ? undefined : findProtocol(protocolId, context.protocols);
    const opened = await openCapture(file.path);
    const named: CaptureInfo = { ...opened.info };
    const tab = new FileTab(context, file, opened);
    try {
      const protocol = asked ?? findProtocol(named.protocol ?? plainProtocol.id, context.protocols);
      tab.setProtocol(protocol, protocol.id === named.protocol ? named.options : undefined);
    } catch (error) {
      tab.warn(`The protocol that this file names cannot be used, so choose one. ${messageOf(error)}`);
    }
    tab.#read();
    return tab;
  }

  private constructor(
    context: Context,
    readonly file: SourceFile,
    opened: OpenedCapture,
  ) {
    super(context, new Capture({ ...opened.info }, plainProtocol));
    this.title = file.name;
    this.#opened = opened;
  }

  get unsaved(): boolean {
    return this.spoolId !== undefined && this.savedReads === 0;
  }

  override state(): CaptureState {
    const state = super.state();
    const { format, conversations, conversation, bytesRead, size } = this.#opened;
    const fraction = (size ? bytesRead / size : 0) * (state.progress?.fraction ?? 1);
    const choices = conversations.flatMap((whole) => [whole, ...(whole.parts ?? [])]);
    return {
      ...state,
      progress: this.#reading ? { label: 'Reading', fraction, cancellable: true } : state.progress,
      format: format.name,
      conversations: choices.length > 1 ? choices.map(({ id, label, bytes }) => ({ id, label, bytes })) : undefined,
      conversation,
    };
  }

  /** Reads the file again with these options changed. */
  async reopen(change: OpenOptions): Promise<void> {
    const options = { ...this.#options, ...change };
    const opened = await openCapture(this.file.path, options);
    await this.cancel();
    [this.#opened, this.#options, this.warnings] = [opened, options, []];
    this.replaceCapture(new Capture({ ...opened.info }, this.capture.protocol, this.capture.options));
    this.#read();
  }

  async cancel(): Promise<void> {
    this.#reading?.cancel.abort();
    await this.#reading?.done;
  }

  override async save(): Promise<Saved> {
    await this.#reading?.done;
    return super.save();
  }

  override async close(): Promise<void> {
    await this.cancel();
    await super.close();
    if (this.spoolId) await discardSpool(this.spoolId);
  }

  async suspend(): Promise<void> {
    if (!this.unsaved) await this.close();
  }

  #read(): void {
    const { conversation, conversations, annotations } = this.#opened;
    this.annotations = annotations;
    // The window asks which one to read.
    if (conversation === undefined && conversations.length > 1) return this.#opened.close();
    const cancel = new AbortController();
    this.#reading = { cancel, done: this.#readAll(cancel.signal).finally(() => (this.#reading = undefined)) };
  }

  async #readAll(signal: AbortSignal): Promise<void> {
    const [{ capture }, { batches, warnings, info }] = [this, this.#opened];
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
