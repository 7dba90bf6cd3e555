import type { Frame } from '../frame.ts';
import type { Pairing } from '../protocol.ts';
import type { Role } from '../shapes.ts';

export interface Waiting {
  request: Frame;
  from: Role | undefined;
  key: number | string | undefined;
  next: Waiting | undefined;
}

/** The requests that wait for a reply. A linked list, since it mostly goes from none to one and back. */
export class OpenRequests {
  /** In the order in which replies are offered to them. */
  first: Waiting | undefined = undefined;
  private count = 0;

  constructor(private readonly pairing: Pairing) {}

  /** The request that a frame from this sender would most likely answer. */
  awaited(from: Role | undefined): Frame | undefined {
    let waiting = this.first;
    while (waiting && from && waiting.from === from) waiting = waiting.next;
    return waiting?.request;
  }

  find(test: (request: Frame) => boolean): Frame | undefined {
    let waiting = this.first;
    while (waiting && !test(waiting.request)) waiting = waiting.next;
    return waiting?.request;
  }

  open(request: Frame): void {
    const { key: keyOf, maxOpen = 1, oldestFirst, unanswered } = this.pairing;
    const { from } = request;
    const key = keyOf?.(request.content.bytes, request.context);
    let last: Waiting | undefined;
    for (let each = this.first; each; each = each.next) {
      const replaced = each.from === from && (maxOpen === 1 || (key !== undefined && each.key === key && !oldestFirst));
      if (replaced) this.close(each.request);
      else last = each;
    }
    if (unanswered?.(request)) return;

    const waiting: Waiting = { request, from, key, next: undefined };
    if (oldestFirst && last) last.next = waiting;
    else {
      waiting.next = this.first;
      this.first = waiting;
    }
    if (++this.count > maxOpen && maxOpen > 1) this.close((oldestFirst ? this.first! : last!).request);
  }

  close(request: Frame): void {
    for (let each = this.first, before: Waiting | undefined; each; before = each, each = each.next) {
      if (each.request !== request) continue;
      if (before) before.next = each.next;
      else this.first = each.next;
      this.count--;
      return;
    }
  }
}
