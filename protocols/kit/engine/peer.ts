import type { Frame } from '../frame.ts';
import type { Dir } from '../link.ts';
import type { Message } from '../message.ts';
import type { Cancel, Endpoint } from '../roles.ts';
import type { Conversation } from './conversation.ts';
import { Dissector } from './dissector.ts';

/** Milliseconds of silence after which a frame that might have gone on is taken as it is. */
const SETTLE_MS = 25;

/** The timers and handlers of one simulator or duty. What they throw goes to `onError`. */
export class Listener {
  private readonly handlers = new Map<Message, (frame: Frame) => void>();
  private readonly timers = new Set<Cancel>();
  private other: ((frame: Frame) => void) | undefined;
  private stopped = false;
  readonly endpoint: Endpoint;

  constructor(
    conversation: Conversation,
    private readonly onError: (error: unknown) => void,
  ) {
    this.endpoint = {
      options: conversation.options,
      on: (message, handler) => void this.handlers.set(message, (frame) => handler(frame.valuesOf(message)!, frame)),
      onOther: (handler) => void (this.other = handler),
      after: (ms, work) => this.timer(ms, work, false),
      every: (ms, work) => this.timer(ms, work, true),
    };
  }

  handle(frame: Frame): void {
    const handler = (frame.status === 'ok' && this.handlers.get(frame.message!)) || this.other;
    if (handler) this.guard(() => handler(frame));
  }

  guard(work: () => unknown): void {
    if (this.stopped) return;
    try {
      const result = work();
      if (result instanceof Promise) result.catch(this.onError);
    } catch (error) {
      this.onError(error);
    }
  }

  stop(): void {
    this.stopped = true;
    for (const cancel of this.timers) cancel();
  }

  private timer(ms: number, work: () => void, repeats: boolean): Cancel {
    if (this.stopped) return () => {};
    const id = setInterval(() => {
      if (!repeats) cancel();
      this.guard(work);
    }, ms);
    const cancel = () => {
      clearInterval(id);
      this.timers.delete(cancel);
    };
    this.timers.add(cancel);
    return cancel;
  }
}

/** Frames the bytes that come from the other end of a live link. */
export class Inbox {
  private readonly dissector: Dissector;
  private settling: ReturnType<typeof setTimeout> | undefined;

  constructor(
    conversation: Conversation,
    private readonly dir: Dir,
    onFrame: (frame: Frame) => void,
  ) {
    this.dissector = new Dissector(conversation, onFrame);
  }

  receive(bytes: Uint8Array): void {
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.dissector.settle(), SETTLE_MS);
    this.dissector.push({ time: performance.now() / 1000, dir: this.dir, bytes });
  }

  stop(): void {
    clearTimeout(this.settling);
  }
}
