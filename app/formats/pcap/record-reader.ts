import { concat, plural } from '../../../protocols/kit/bytes.ts';
import type { Reader } from '../format.ts';
import type { Intake } from '../intake.ts';
import { type LinkReader, Packet } from './link.ts';

/** Far above the 256 KB that capture tools allow a packet. */
export const LARGEST_RECORD = 64 * 1024 * 1024;

/** Times before 1973 come from a clock that was never set, or that counts from the start of the capture. */
export const EARLIEST_DATE_MS = 1e11;

/** Chunks are mostly neighbouring views of one buffer, which need no copying. */
function joined(parts: Uint8Array[]): Uint8Array {
  const [{ buffer, byteOffset }] = parts;
  let end = byteOffset;
  for (const part of parts) {
    if (part.buffer !== buffer || part.byteOffset !== end) return concat(parts);
    end += part.length;
  }
  return new Uint8Array(buffer, byteOffset, end - byteOffset);
}

/** Cuts a stream into the length-prefixed records of which pcap and pcapng files are made. */
export abstract class RecordReader implements Reader {
  protected readonly packet = new Packet();
  protected readonly links: LinkReader[] = [];
  private held: Uint8Array[] = [];
  private heldSize = 0;
  private needed = 0;
  private position = 0;
  private damaged = false;

  constructor(protected readonly out: Intake) {}

  /** The bytes needed to tell a record's size. */
  protected abstract readonly headerSize: number;
  /** The size of the record at `at` in `packet.bytes`, or 0 if it cannot be one. */
  protected abstract sizeAt(at: number): number;
  /** Reads a whole record; false if it is damaged. */
  protected abstract record(at: number, size: number): boolean;

  push(chunk: Uint8Array): void {
    if (this.damaged) return;
    this.held.push(chunk);
    this.heldSize += chunk.length;
    if (this.heldSize < this.needed) return;
    const bytes = joined(this.held);
    this.packet.within(bytes);
    const at = this.records(bytes.length);
    if (this.damaged) return this.giveUp(at);
    this.needed = at + this.headerSize <= bytes.length ? this.sizeAt(at) : 0;
    this.position += at;
    this.heldSize = bytes.length - at;
    // A view of the chunk, where the rest lies in it, has the next chunk as its neighbour.
    const rest = this.heldSize <= chunk.length ? chunk.subarray(chunk.length - this.heldSize) : bytes.subarray(at);
    this.held = this.heldSize > 0 ? [rest] : [];
  }

  end(): void {
    for (const link of this.links) link.end?.();
    if (this.damaged || this.heldSize === 0) return;
    const rest = plural(this.heldSize, 'byte');
    this.out.warn(
      `The file is cut short after ${plural(this.packet.number, 'packet')}; ${rest} of the next could not be read.`,
    );
  }

  /** Reads the whole records before `end`, and says where it stopped. */
  private records(end: number): number {
    let at = 0;
    while (at + this.headerSize <= end) {
      const size = this.sizeAt(at);
      const possible = size > 0 && size <= LARGEST_RECORD;
      if (possible && at + size > end) break;
      if ((this.damaged = !possible || !this.record(at, size))) break;
      at += size;
    }
    return at;
  }

  private giveUp(at: number): void {
    const read = plural(this.packet.number, 'packet');
    this.out.warn(`The file is damaged at byte ${this.position + at}, after ${read}. The rest could not be read.`);
  }
}
