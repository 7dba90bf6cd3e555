import type { Dir, Frame, Protocol, Role } from '../../protocols/kit/index.ts';
import type { Capture } from '../capture/capture.ts';
import type { RowIndex } from '../capture/row-index.ts';

/** How many rows after a request are searched for what answered it. */
const REACH = 256;

/** The rows that a capture has now, as two sides that talk. */
export class Recording {
  readonly protocol: Protocol;
  readonly rows: RowIndex;
  readonly count: number;
  /** The protocol says which messages answer which. */
  readonly paired: boolean;
  /** False for a one-wire tap or a raw file, where both sides are `rx`. */
  readonly directed: boolean;

  constructor({ protocol, rows, info }: Capture) {
    this.protocol = protocol;
    this.rows = rows;
    this.count = rows.count;
    this.paired = protocol.messages.some(({ replies }) => replies?.length);
    const all = this.numbers();
    const heard = (role: Role) => all.some((n) => rows.message(n)?.from === role);
    this.directed = all.some((n) => rows.dir(n) === 'tx') || (!heard('host') && (info.directed || heard('device')));
  }

  numbers(): number[] {
    return Array.from({ length: this.count }, (_, i) => i + 1);
  }

  /** Who sent a row. Without directions its message tells; undefined where that does not either. */
  sideOf(n: number): Dir | undefined {
    const { rows } = this;
    if (this.directed) return rows.dir(n);
    const from = rows.message(n)?.from;
    if (from) return from === 'host' ? 'tx' : 'rx';
    if (rows.replyTo(n)) return 'rx';
    return rows.answeredBy(n) ? 'tx' : undefined;
  }

  /** Those of these rows that one side sent. If nothing tells the sides apart, that is all of them. */
  sentBy(side: Dir, numbers = this.numbers()): number[] {
    if (this.numbers().every((n) => this.sideOf(n) === undefined)) return numbers;
    const isUnclaimed = (n: number) => this.sideOf(n) === undefined && this.rows.status(n) !== 'noise';
    return numbers.filter((n) => this.sideOf(n) === side || (side === 'tx' && isUnclaimed(n)));
  }

  /** What the device said after this row of the host's, until the host next spoke. */
  following(n: number): Frame[] {
    const frames: Frame[] = [];
    for (let next = n + 1; next <= Math.min(this.count, n + REACH) && this.sideOf(next) === 'rx'; next++) {
      frames.push(this.rows.frame(next));
    }
    return frames;
  }

  /** The replies to a row. Where the protocol has none, the rows of the same message that follow it, such as an echo. */
  answers(n: number): Frame[] {
    const { rows } = this;
    if (!this.paired) return this.following(n).filter(({ message }) => message && message === rows.message(n));
    const first = rows.answeredBy(n);
    if (!first) return [];
    const frames = [rows.frame(first)];
    const end = Math.min(this.count, first + REACH);
    for (let next = first + 1; next <= end && frames.at(-1)?.message?.keepsOpen; next++) {
      if (rows.replyTo(next) === n) frames.push(rows.frame(next));
    }
    return frames;
  }
}
