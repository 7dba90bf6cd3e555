// Ports as plain data, shared by the command line, the hosts and the window.
import { unknownName, UsageError } from '../protocols/kit/errors.ts';
import type { DeviceId, LineSettings, Link } from '../protocols/kit/link.ts';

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

export const PARITIES = ['none', 'even', 'odd', 'mark', 'space'] as const;
export const FLOW_CONTROLS = ['none', 'rts-cts', 'xon-xoff'] as const;

/** The two output lines of a serial port. The driver resets one that is left out, so they travel together. */
export interface Signals {
  dtr: boolean;
  rts: boolean;
}

/** What the user chose. What is left out comes from the protocol's `Link`; each kind of port takes what applies. */
export interface PortSettings extends Partial<LineSettings>, Partial<Signals> {
  flow?: (typeof FLOW_CONTROLS)[number];
  /** False avoids the DTR pulse that resets many boards, as far as the platform allows. */
  reset?: boolean;
  /** How long to hold back writes after opening, while a board starts. */
  settleMs?: number;
  /** HID. 0, the default, means that the device does not number its reports. */
  reportId?: number;
  reportSize?: number;
  /** USB and HID. */
  interface?: number;
  inEndpoint?: number;
  outEndpoint?: number;
  /** UDP: allows sending to a subnet's broadcast address. */
  broadcast?: boolean;
  /** UDP client: the port to send from. Default: any free one. */
  localPort?: number;
}

/** The least and greatest value of each whole-number setting. */
export const SETTING_RANGES = {
  baud: [1, 100_000_000],
  settleMs: [0, 60_000],
  reportId: [0, 255],
  reportSize: [1, 16_384],
  interface: [0, 255],
  inEndpoint: [1, 0x8f],
  outEndpoint: [1, 15],
  localPort: [0, 65_535],
} as const;

/**
 * - `port`: one port, both ways.
 * - `listen`: one port that cannot transmit.
 * - `taps`: two ports that cannot transmit. The first hears the host (`tx`), the second the device.
 * - `bridge`: the host's port, then the device's. What arrives on one is forwarded to the other.
 */
export const SOURCE_MODES = ['port', 'listen', 'taps', 'bridge'] as const;
export type SourceMode = (typeof SOURCE_MODES)[number];

export const portCount = (mode: SourceMode): number => (mode === 'taps' || mode === 'bridge' ? 2 : 1);
export const canTransmit = (mode: SourceMode): boolean => mode === 'port' || mode === 'bridge';

export interface Source {
  mode: SourceMode;
  /** PORT spellings. */
  ports: string[];
  settings?: PortSettings;
}

export interface PortState {
  /** The PORT spelling. A listener on port 0 shows the number that it was given. */
  port: string;
  /** `waiting` is a TCP listener without a client. */
  status: 'opening' | 'open' | 'waiting' | 'reconnecting' | 'closed';
  /** While reconnecting: why the port is away. */
  reason?: string;
  /** Where the port has these lines and they could be set. */
  signals?: Signals;
}

/** A device that is plugged in. */
export interface PortInfo extends Partial<DeviceId> {
  /** Its PORT spelling. */
  port: string;
  kind: 'serial' | 'hid' | 'usb';
  /** Maker and product, as far as the device tells. */
  description: string;
  serialNumber?: string;
  /** The protocol that this device is known to speak. */
  protocol?: string;
}

export interface PortList {
  ports: PortInfo[];
  /** The kinds of port that cannot be listed on this computer. */
  unavailable: { kind: PortInfo['kind']; reason: string }[];
}

/** A device that answered a scan of the network. */
export interface ScannedDevice {
  /** What tells it from the others, such as its MAC address. */
  id: string;
  label: string;
  details: Record<string, string>;
  /** The PORT spelling that reaches it, where its answer tells. */
  port?: string;
  /** The protocol of the scan, and the `HOST:PORT` that the answer came from. */
  protocol: string;
  from: string;
}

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

/** The user's line settings, else the protocol's, else 9600 8N1. */
export const lineSettings = (settings: PortSettings = {}, { serial }: Link = {}): LineSettings => ({
  baud: settings.baud ?? serial?.baud ?? 9600,
  dataBits: settings.dataBits ?? serial?.dataBits ?? 8,
  parity: settings.parity ?? serial?.parity ?? 'none',
  stopBits: settings.stopBits ?? serial?.stopBits ?? 1,
});

/** `19200 8E1` */
export const formatLine = ({ baud, dataBits, parity, stopBits }: LineSettings): string =>
  `${baud} ${dataBits}${parity[0].toUpperCase()}${stopBits}`;
