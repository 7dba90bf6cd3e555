import type { PortKind } from '../../app/ports/address.ts';
import type { PortList } from '../../app/ports/found.ts';
import { messageOf } from '../../protocols/kit/errors.ts';
import type { DeviceId, Link } from '../../protocols/kit/link.ts';
import { sameModel } from './devices.ts';
import { listHid } from './hid.ts';
import { listSerial } from './serial.ts';
import { listUsb } from './usb.ts';

type Known = readonly { id: string; link?: Link }[];

const LISTERS = [
  ['serial', listSerial],
  ['hid', listHid],
  ['usb', listUsb],
] as const;

/** The id of the protocol that a HID or USB device is known to speak. */
export function recognise(port: { kind: PortKind } & Partial<DeviceId>, protocols: Known): string | undefined {
  const speaks = ({ hid, usb }: Link = {}) =>
    port.kind === 'hid'
      ? hid?.devices.some((device) => sameModel(device, port))
      : port.kind === 'usb' && usb?.vendorId === port.vendorId;
  return protocols.find(({ link }) => speaks(link))?.id;
}

/** Never rejects: a kind of port that cannot be listed is given with the reason. */
export async function listPorts(protocols: Known): Promise<PortList> {
  const results = await Promise.allSettled(LISTERS.map(([, list]) => list()));
  const list: PortList = { ports: [], unavailable: [] };
  results.forEach((result, index) => {
    if (result.status === 'rejected') {
      list.unavailable.push({ kind: LISTERS[index][0], reason: messageOf(result.reason) });
      return;
    }
    for (const port of result.value.toSorted((a, b) => a.port.localeCompare(b.port, 'en', { numeric: true }))) {
      list.ports.push({ ...port, protocol: recognise(port, protocols) });
    }
  });
  return list;
}
