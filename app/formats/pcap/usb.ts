// USB as Linux (usbmon) and Windows (USBPcap) record it: bulk and interrupt data, and HID reports sent by control.
import { concat, hexNumber } from '../../../protocols/kit/bytes.ts';
import type { Intake } from '../intake.ts';
import { type Interface, type LinkReader, type Packet, reportDamage, reportMissing } from './link.ts';

const [INTERRUPT, CONTROL, BULK] = [1, 2, 3];
const IN = 0x80;
// The first two bytes of a control transfer's setup.
const [SET_REPORT, GET_REPORT, GET_DESCRIPTOR] = [0x2109, 0xa101, 0x8006];
const FTDI = 0x0403;

interface Transfer {
  id: bigint;
  completed: boolean;
  type: number;
  endpoint: number;
  /** `bus.device` */
  device: string;
  setup?: Uint8Array;
  data: Uint8Array;
  missing: number;
}

function usbmon({ bytes, view, at, end, missing }: Packet, header: number, little: boolean): Transfer | undefined {
  if (end - at < header) return undefined;
  const data = bytes.subarray(at + header, Math.min(end, at + header + view.getUint32(at + 36, little)));
  return {
    id: view.getBigUint64(at),
    completed: bytes[at + 8] !== 0x53,
    type: bytes[at + 9],
    endpoint: bytes[at + 10],
    device: `${view.getUint16(at + 12, little)}.${bytes[at + 11]}`,
    setup: bytes[at + 14] === 0 && bytes[at + 8] === 0x53 ? bytes.subarray(at + 40, at + 48) : undefined,
    data,
    missing: data.length > 0 ? Math.max(0, view.getUint32(at + 32, little) - data.length) : missing,
  };
}

function usbPcap({ bytes, view, at, end, missing }: Packet): Transfer | undefined {
  const header = end - at < 27 ? 0 : view.getUint16(at, true);
  if (header < 27 || at + header > end) return undefined;
  const completed = (bytes[at + 16] & 1) === 1;
  const hasSetup = bytes[at + 22] === CONTROL && header > 27 && bytes[at + 27] === 0 && !completed;
  const body = bytes.subarray(at + header, end);
  return {
    id: view.getBigUint64(at + 2),
    completed,
    type: bytes[at + 22],
    endpoint: bytes[at + 21],
    device: `${view.getUint16(at + 17, true)}.${view.getUint16(at + 19, true)}`,
    setup: hasSetup ? body.subarray(0, 8) : undefined,
    data: body.subarray(hasSetup ? 8 : 0),
    missing,
  };
}

const HEADERS: Record<number, (packet: Packet, little: boolean) => Transfer | undefined> = {
  189: (packet, little) => usbmon(packet, 48, little),
  220: (packet, little) => usbmon(packet, 64, little),
  249: usbPcap,
};

/** An FTDI chip starts every IN packet with its modem status (and speed: 1 or 2), then its line status, 60 when idle. */
const looksLikeFtdi = (data: Uint8Array): boolean => [1, 2].includes(data[0] & 15) && data[1] === 0x60;

function withoutFtdiStatus(data: Uint8Array): Uint8Array {
  const size = (data[0] & 15) === 2 ? 512 : 64;
  const parts = [];
  for (let at = 0; at < data.length; at += size) parts.push(data.subarray(at + 2, at + size));
  return concat(parts);
}

export function usbLink(out: Intake, face: Interface): LinkReader | undefined {
  const readHeader = HEADERS[face.linkType];
  if (!readHeader) return undefined;
  /** The control requests of interest that await their data. */
  const requests = new Map<bigint, number>();
  const devices = new Map<string, { ftdi: boolean; name?: string; guessed?: boolean }>();

  /** Whether a control transfer carries a HID report. Notes device descriptors on the way. */
  function isReport({ id, setup, data, device, completed }: Transfer): boolean {
    if (setup) requests.set(id, (setup[0] << 8) | setup[1]);
    const request = requests.get(id);
    if (data.length > 0 || (completed && !setup)) requests.delete(id);
    if (request === GET_DESCRIPTOR && data.length >= 12 && data[1] === 1) {
      const [vendor, product] = [data[8] | (data[9] << 8), data[10] | (data[11] << 8)];
      const name = [vendor, product].map((part) => hexNumber(part, 4).slice(2)).join(':');
      devices.set(device, { ftdi: vendor === FTDI, name });
    }
    return request === SET_REPORT || request === GET_REPORT;
  }

  function payloadOf(transfer: Transfer): Uint8Array | undefined {
    const { type, endpoint, completed, device, data } = transfer;
    if (type === CONTROL) return isReport(transfer) ? data : undefined;
    // Data goes out with the request and comes in with its completion.
    if ((type !== BULK && type !== INTERRUPT) || completed !== endpoint >= IN) return undefined;
    if (type !== BULK || !completed || data.length === 0) return data;
    if (!devices.has(device)) devices.set(device, { ftdi: looksLikeFtdi(data), guessed: true });
    return devices.get(device)?.ftdi ? withoutFtdiStatus(data) : data;
  }

  return {
    packet(packet) {
      const transfer = readHeader(packet, face.littleEndian);
      if (!transfer) return reportDamage(out, packet, 'USB');
      const payload = payloadOf(transfer);
      if (!payload?.length) return;
      const { device, type, endpoint, missing } = transfer;
      const known = devices.get(device);
      const kind = type === BULK ? 'bulk' : 'interrupt';
      const title = `USB device ${device}${known?.name ? ` (${known.name})` : ''}`;
      const address = hexNumber(endpoint).toLowerCase();
      const whole = out.conversations.channel(`usb:${device}:${kind}`, `${title}, ${kind} transfers`);
      const part = out.conversations.channel(`usb:${device}:${address}`, `${title}, endpoint ${address}`, whole);
      whole.conversation.bytes += payload.length;
      part.conversation.bytes += payload.length;
      if (!part.wanted) return;
      if (known?.ftdi && known.guessed) {
        out.warn(`${title} behaves like an FTDI chip, so two status bytes were taken from each packet that it sent.`);
        known.guessed = false;
      }
      const dir = endpoint & IN ? 'rx' : 'tx';
      out.add(packet.time, dir, payload);
      if (missing > 0) reportMissing(out, packet, dir, missing);
    },
  };
}
