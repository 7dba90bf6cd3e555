import { type DeviceAddress, formatPort } from '../../app/ports/address.ts';
import type { PortInfo } from '../../app/ports/found.ts';
import { UsageError } from '../../protocols/kit/errors.ts';
import { deviceError, loadNative, missingDevice } from './cures.ts';
import { describeDevices, isDevice } from './devices.ts';
import type { Port, PortEvents, PortOptions } from './port.ts';
import { writeQueue } from './write-queue.ts';

const VENDOR_USAGE_PAGE = 0xff00;

const load = () => loadNative('node-hid', async () => (await import('node-hid')).default);

export const listHid = async (): Promise<PortInfo[]> => describeDevices('hid', await (await load()).devicesAsync());

export async function openHid(address: DeviceAddress, options: PortOptions, events: PortEvents): Promise<Port> {
  const { settings = {}, link } = options;
  const hid = await load();
  const parts = (await hid.devicesAsync()).filter(
    (part) => isDevice(address, part) && (settings.interface ?? part.interface) === part.interface,
  );
  // A device with several parts keeps its own protocol on a vendor page; the others are keys and buttons.
  const path = (parts.find(({ usagePage = 0 }) => usagePage >= VENDOR_USAGE_PAGE) ?? parts[0])?.path;
  if (!path) throw missingDevice(address);
  const device = await hid.HIDAsync.open(path, { nonExclusive: true }).catch((error) =>
    Promise.reject(deviceError(address, error)),
  );

  const name = formatPort(address);
  const reportId = settings.reportId ?? 0;
  const reportSize = settings.reportSize ?? link?.hid?.reportSize;
  device.on('error', () => events.lost('the device went away'));
  device.on('data', (report: Buffer) => events.data(reportId && report[0] === reportId ? report.subarray(1) : report));

  const write = writeQueue({
    name,
    stalled: events.lost,
    write(bytes) {
      // The library takes the first byte as the report id, and Windows refuses a report that is short.
      const report = Buffer.alloc(1 + (reportSize ?? bytes.length));
      report[0] = reportId;
      report.set(bytes, 1);
      return device.write(report);
    },
  });
  return {
    async write(bytes, onStart) {
      if (reportSize && bytes.length > reportSize) {
        throw new UsageError(`A report of ${name} holds ${reportSize} bytes, not ${bytes.length}. Send one at a time.`);
      }
      return write(bytes, onStart);
    },
    close: () => device.close().catch(() => {}),
  };
}
