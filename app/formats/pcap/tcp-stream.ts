import { plural } from '../../../protocols/kit/bytes.ts';
import type { Dir } from '../../../protocols/kit/link.ts';
import type { Intake } from '../intake.ts';

export interface Segment {
  sequence: number;
  payload: Uint8Array;
  /** Bytes after the payload that were sent but not captured. */
  missing: number;
  time: number;
  /** Of its packet. */
  number: number;
}

/** Segments that wait for an earlier one before it is given up for lost. */
const MOST_EARLY = 1024;

/** How far `a` is after `b`, on the 32-bit circle of sequence numbers. */
const after = (a: number, b: number): number => (a - b) | 0;

/** One direction of a TCP connection: delivers each byte once, in order, and says where bytes are missing. */
export class TcpStream {
  private first: number | undefined;
  private next = 0;
  private delivered = 0;
  private time = 0;
  private readonly early: Segment[] = [];

  constructor(
    private readonly out: Intake,
    private readonly dir: Dir,
  ) {}

  /** A SYN: the first one, a repeat, or a new connection between the same ports. */
  open(sequence: number, time: number): void {
    if (sequence === this.first) return;
    this.flush();
    if (this.delivered > 0) this.out.gap(time, this.dir, 'The connection was opened again');
    this.first = this.next = sequence;
    this.delivered = 0;
  }

  add(segment: Segment): void {
    if (this.first === undefined) this.first = this.next = segment.sequence;
    // A keep-alive repeats one byte from before the start, and means nothing.
    if (after(this.next, segment.sequence) > this.delivered && segment.payload.length > 1) {
      this.out.warn(`Packet ${segment.number} repeats bytes from before the capture began; they were left out.`);
    }
    const place = this.early.findLastIndex(({ sequence }) => after(sequence, segment.sequence) <= 0);
    this.early.splice(place + 1, 0, segment);
    this.deliver();
    if (this.early.length > MOST_EARLY) this.skipHole();
  }

  /** What the other side has received will never be sent again, so there is no use in waiting for it. */
  acknowledge(sequence: number): void {
    const last = this.early.at(-1);
    if (!last || after(sequence, last.sequence + last.payload.length + last.missing + 1) > 0) return;
    while (this.early.length > 0 && after(sequence, this.early[0].sequence) > 0) this.skipHole();
  }

  flush(): void {
    while (this.early.length > 0) this.skipHole();
  }

  private skipHole(): void {
    const { sequence, time, number } = this.early[0];
    this.lose(after(sequence, this.next), time, `before packet ${number}`);
    this.deliver();
  }

  private deliver(): void {
    while (this.early.length > 0 && after(this.early[0].sequence, this.next) <= 0) {
      const [{ sequence, payload, missing, time, number }] = this.early.splice(0, 1);
      const fresh = payload.subarray(after(this.next, sequence));
      if (fresh.length > 0) this.time = Math.max(this.time, time);
      this.out.add(this.time, this.dir, fresh);
      this.advance(fresh.length);
      const cut = after(sequence + payload.length + missing, this.next);
      if (cut > 0) this.lose(cut, time, `at the end of packet ${number}`);
    }
  }

  private lose(count: number, time: number, where: string): void {
    this.out.warn(`The capture lacks ${plural(count, 'byte')} of the TCP stream ${where}.`);
    this.out.gap(Math.max(this.time, time), this.dir, `${plural(count, 'byte')} not captured`);
    this.advance(count);
  }

  private advance(count: number): void {
    this.next = (this.next + count) >>> 0;
    this.delivered += count;
  }
}
