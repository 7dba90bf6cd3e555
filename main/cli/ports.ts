import { jsonText } from '../../app/export/json.ts';
import { usbId } from '../../app/ports/address.ts';
import { protocols } from '../../protocols/index.ts';
import { listPorts } from '../ports/list.ts';
import { print, table, tell } from './output.ts';

export async function printPorts({ json }: { json?: boolean }): Promise<void> {
  const { ports, unavailable } = await listPorts(protocols);
  for (const { kind, reason } of unavailable) tell(`warning: cannot list ${kind} ports. ${reason}`);
  if (json) return print(jsonText(ports, 2));
  if (ports.length === 0) tell('No devices found. A simulated one is always there, such as sim://modbus-rtu.');
  const rows = ports.map(({ port, kind, description, vendorId, productId = 0, serialNumber, protocol }) => [
    port,
    description,
    kind === 'serial' && vendorId ? `${usbId(vendorId)}:${usbId(productId)}` : '',
    serialNumber ? `serial number ${serialNumber}` : '',
    protocol ? `-p ${protocol}` : '',
  ]);
  await print(table(rows));
}
