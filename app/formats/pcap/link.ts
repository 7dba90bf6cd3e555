import type { Dir } from '../../../protocols/kit/link.ts';
import type { Intake } from '../intake.ts';

/** One captured packet: `bytes[at]` up to `bytes[end]`. The same object is filled again for the next packet. */
export class Packet {
  /** From 1, as Wireshark counts. */
  number = 0;
  time = 0;
  dir: Dir | undefined = undefined;
  bytes: Uint8Array = new Uint8Array(0);
  view: DataView = new DataView(this.bytes.buffer);
  at = 0;
  end = 0;
  /** The bytes that the capture's size limit cut off. */
  missing = 0;
  private buffer = this.bytes.buffer;
  private byteOffset = 0;

  /** Moves on to the next chunk of the file. */
  within(bytes: Uint8Array): void {
    this.bytes = bytes;
    ({ buffer: this.buffer, byteOffset: this.byteOffset } = bytes);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** The packet from this position on. About twice as quick as `subarray`. */
  slice(from: number): Uint8Array {
    return new Uint8Array(this.buffer, this.byteOffset + from, this.end - from);
  }
}

export interface Interface {
  index: number;
  linkType: number;
  littleEndian: boolean;
  name?: string;
}

/** Finds the user's bytes inside the packets of one interface. */
export interface LinkReader {
  packet(packet: Packet): void;
  end?(): void;
}

export function reportDamage(out: Intake, packet: Packet, kind: string): void {
  out.warn(`Packet ${packet.number} was skipped: its ${kind} header is damaged or cut short.`);
}

export function reportMissing(out: Intake, packet: Packet, dir: Dir | undefined, count: number): void {
  out.warn(`Packet ${packet.number} lacks its last ${count} bytes. Capture with a larger snapshot length.`);
  out.gap(packet.time, dir, `${count} bytes were not captured`);
}
