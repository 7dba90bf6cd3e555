// What listing and scanning find.
import type { DeviceId } from '../../protocols/kit/link.ts';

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
