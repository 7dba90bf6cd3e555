// What HID and USB devices have in common: they are found by their ids.
import { type DeviceAddress, formatPort } from '../../app/ports/address.ts';
import type { PortInfo } from '../../app/ports/found.ts';
import type { DeviceId } from '../../protocols/kit/link.ts';

export interface FoundDevice extends DeviceId {
  manufacturer?: string | null;
  product?: string | null;
  serialNumber?: string | null;
}

export const sameModel = (a: Partial<DeviceId>, b: Partial<DeviceId>): boolean =>
  a.vendorId === b.vendorId && a.productId === b.productId;

export const isDevice = (address: DeviceAddress, device: FoundDevice): boolean =>
  sameModel(address, device) && (!address.serialNumber || address.serialNumber === device.serialNumber);

/** One entry for each spelling. The serial number is part of it only where two devices share their ids. */
export function describeDevices(kind: DeviceAddress['kind'], devices: FoundDevice[]): PortInfo[] {
  const ports = new Map<string, PortInfo>();
  for (const device of devices) {
    const { vendorId, productId } = device;
    const serialNumber = device.serialNumber || undefined;
    const hasTwin = devices.some((other) => sameModel(device, other) && other.serialNumber !== device.serialNumber);
    const port = formatPort({ kind, vendorId, productId, serialNumber: hasTwin ? serialNumber : undefined });
    const description = [device.manufacturer, device.product].filter(Boolean).join(' ');
    if (!ports.has(port)) ports.set(port, { port, kind, description, serialNumber, vendorId, productId });
  }
  return [...ports.values()];
}
