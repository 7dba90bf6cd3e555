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
