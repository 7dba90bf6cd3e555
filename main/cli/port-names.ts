// What the commands that open a port share.
import { formatLine, lineSettings, parsePort, type PortSettings } from '../../app/ports.ts';
import { protocols } from '../../protocols/index.ts';
import type { Link } from '../../protocols/kit/link.ts';
import { recognise } from '../ports/list.ts';

/** The protocol that a PORT spelling gives away: a simulated device's own, or that of a known HID or USB device. */
export function protocolOfPort(spelling: string): string | undefined {
  if (!/^\s*(sim|hid|usb):/i.test(spelling)) return undefined;
  const address = parsePort(spelling);
  return address.kind === 'sim' ? address.protocol : recognise(address, protocols);
}

/** `/dev/ttyUSB0 (19200 8E1)` */
export const portText = (port: string, settings: PortSettings, link: Link): string =>
  port.includes('://') ? port : `${port} (${formatLine(lineSettings(settings, link))})`;
