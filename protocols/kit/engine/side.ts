import { NO_BYTES } from '../bytes.ts';
import type { Dir } from '../link.ts';

/** One read on its way through a side. */
export interface Arrival {
  bytes: Uint8Array;
  time: number;
  /** Its place among the reads of both directions. */
  order: number;
  /** The stream offset just past it. */
  end: number;
  next: Arrival | undefined;
}

/** The bytes of one direction that are in no row yet. Reads are offered to the framer one at a time. */
export class Side {
  /** `bytes[at..end)` has been offered, and the `noise` bytes before `at` wait to become a row. */
  bytes = NO_BYTES;
  at = 0;
  end = 0;
  noise = 0;
  noiseTime = 0;
  noiseProblem: string | undefined = undefined;
  /** The stream offset of `at`. */
  offset = 0;
  afterFrame = false;
  skipped = 0;

  /** The read that holds the first byte not yet cut. */
  first: Arrival | undefined = undefined;
  /** The last read offered, and the next to offer. */
  offered: Arrival | undefined = undefined;
  upcoming: Arrival | undefined = undefined;
  private last: Arrival | undefined = undefined;
  private received = 0;
  /** `bytes` is our own buffer, not a read's, so it may be appended to. */
  private owned = false;

  constructor(readonly dir: Dir) {}

  get backlog(): number {
    return this.received - this.offset;
  }

  get idle(): boolean {
    return this.first === undefined && this.noise === 0;
  }

  /** Counts bytes that became a row without waiting here, and gives their offset. */
  pass(size: number): number {
    this.received += size;
    return (this.offset += size) - size;
  }

  add(bytes: Uint8Array, time: number, order: number): void {
    const arrival: Arrival = { bytes, time, order, end: (this.received += bytes.length), next: undefined };
    if (this.first) this.last!.next = arrival;
    this.last = arrival;
    this.first ??= arrival;
    this.upcoming ??= arrival;
  }

  /** Bytes that were once offered are never overwritten, because frames are views of them. */
  offerNext(): void {
    const arrival = (this.offered = this.upcoming!);
    const { bytes } = arrival;
    this.upcoming = arrival.next;
    const kept = this.end - this.at + this.noise;
    if (kept === 0) {
      this.bytes = bytes;
      this.owned = false;
      this.at = 0;
      this.end = bytes.length;
      return;
    }
    if (!this.owned || this.end + bytes.length > this.bytes.length) {
      const grown = new Uint8Array(Math.max(64, 2 * kept + bytes.length));
      grown.set(this.bytes.subarray(this.end - kept, this.end));
      this.bytes = grown;
      this.owned = true;
      this.at = this.noise;
      this.end = kept;
    }
    this.bytes.set(bytes, this.end);
    this.end += bytes.length;
  }

  /** How many of the next `size` bytes came before the other direction next spoke. */
  withinTurn(size: number): number {
    let read = this.first!;
    while (read.end < this.offset + size && read.next?.order === read.order + 1) read = read.next;
    return Math.min(size, read.end - this.offset);
  }

  advance(size: number): void {
    this.at += size;
    this.offset += size;
    while (this.first && this.first.end <= this.offset) this.first = this.first.next;
  }
}
