// How a PORT is spelled.
import { unknownName, UsageError } from '../../protocols/kit/errors.ts';
import type { DeviceId, Link } from '../../protocols/kit/link.ts';

const NETWORK_KINDS = ['tcp', 'tcp-listen', 'udp', 'udp-listen'] as const;
const SCHEMES = [...NETWORK_KINDS, 'hid', 'usb', 'sim'];

export interface NetworkAddress {
  kind: (typeof NETWORK_KINDS)[number];
  host: string;
  port: number;
}

export interface DeviceAddress extends DeviceId {
  kind: 'hid' | 'usb';
  /** Tells two devices of one model apart. */
  serialNumber?: string;
}

export type PortAddress =
  { kind: 'serial'; path: string } | { kind: 'sim'; protocol: string } | NetworkAddress | DeviceAddress;
export type PortKind = PortAddress['kind'];

/** The address that broadcasts to the whole network segment. */
export const EVERYONE = '255.255.255.255';

/** Reads a PORT spelling. A network port's number may be left out where the protocol's `link` has one. */
export function parsePort(spelling: string, link: Link = {}): PortAddress {
  const text = spelling.trim();
  if (!text) throw new UsageError('Name a port, such as /dev/ttyUSB0, COM3 or tcp://HOST:PORT.');
  const match = /^([a-z][a-z-]+):(\/\/)?(.*?)\/?$/is.exec(text);
  if (!match) return { kind: 'serial', path: text };
  const [kind, rest] = [match[1].toLowerCase(), match[3]];
  if (!SCHEMES.includes(kind)) {
    const help = match[2] ? '' : ' A network port is written tcp://HOST:PORT or udp://HOST:PORT.';
    throw new UsageError(unknownName('kind of port', kind, SCHEMES) + help);
  }
  const network = NETWORK_KINDS.find((known) => known === kind);
  if (network) return parseNetwork(network, rest, link);
  if (kind === 'hid' || kind === 'usb') return parseDevice(kind, rest);
  if (!rest) throw new UsageError('Name the protocol to simulate: sim://ID.');
  return { kind: 'sim', protocol: rest };
}

function parseNetwork(kind: NetworkAddress['kind'], text: string, link: Link): NetworkAddress {
  const listens = kind.endsWith('-listen');
  const match = /^(?:\[([\da-f:.]+(?:%[\w.-]+)?)\]|([\w.-]*))(?::(\d+))?$/i.exec(text.replace(/^\d+$/, ':$&'));
  const host = match?.[1] || match?.[2] || (listens ? '127.0.0.1' : '');
  const port = match?.[3] ? Number(match[3]) : kind.startsWith('tcp') ? link.tcpPort : link.udpPort;
  if (!match || !host || port === undefined) {
    throw new UsageError(`"${kind}://${text}" needs a host and a port number, as in ${kind}://127.0.0.1:5000.`);
  }
  const least = listens ? 0 : 1;
  if (port < least || port > 65_535) throw new UsageError(`The port number must be ${least} to 65535, not ${port}.`);
  return { kind, host, port };
}

function parseDevice(kind: DeviceAddress['kind'], text: string): DeviceAddress {
  const match = /^(?:0x)?([\da-f]{1,4}):(?:0x)?([\da-f]{1,4})(?:\/(.+))?$/i.exec(text);
  if (!match) {
    throw new UsageError(`"${kind}://${text}" needs the vendor and product ids in hex, as in ${kind}://1234:abcd.`);
  }
  const ids = { kind, vendorId: parseInt(match[1], 16), productId: parseInt(match[2], 16) };
  return match[3] ? { ...ids, serialNumber: match[3] } : ids;
}

/** A vendor or product id as `lsusb` and udev write it. */
export const usbId = (id: number): string => id.toString(16).padStart(4, '0');

export const hostAndPort = (host: string, port: number): string => `${host.includes(':') ? `[${host}]` : host}:${port}`;

export function formatPort(address: PortAddress): string {
  if (address.kind === 'serial') return address.path;
  if (address.kind === 'sim') return `sim://${address.protocol}`;
  if ('host' in address) return `${address.kind}://${hostAndPort(address.host, address.port)}`;
  const serial = address.serialNumber ? `/${address.serialNumber}` : '';
  return `${address.kind}://${usbId(address.vendorId)}:${usbId(address.productId)}${serial}`;
}
