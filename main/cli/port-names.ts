// What the commands that open a port share.
import { parsePort } from '../../app/ports/address.ts';
import { formatLine, lineSettings, type PortSettings } from '../../app/ports/settings.ts';
import type { Link } from '../../protocols/kit/link.ts';
import { allProtocols } from '../plugins/registry.ts';
import { recognise } from '../ports/list.ts';

/** The protocol that a PORT spelling gives away: a simulated device's own, or that of a known HID or USB device. */
export async function protocolOfPort(spelling: string): Promise<string | undefined> {
  if (!/^\s*(sim|hid|usb):/i.test(spelling)) return undefined;
  const address = parsePort(spelling);
  return address.kind === 'sim' ? address.protocol : recognise(address, await allProtocols());
}

/** `/dev/ttyUSB0 (19200 8E1)` */
export const portText = (port: string, settings: PortSettings, link: Link): string =>
  port.includes('://') ? port : `${port} (${formatLine(lineSettings(settings, link))})`;
