import type { Handlers } from '../../app/api/method.ts';
import type { scanApi } from '../../app/api/scan.ts';
import { EVERYONE } from '../../app/ports/address.ts';
import { UsageError } from '../../protocols/kit/errors.ts';
import { scan } from '../live/scan.ts';
import type { Context } from './context.ts';

export const scanPart = (context: Context): Handlers<typeof scanApi> => ({
  async run({ target, broadcast, localPort }) {
    if (target === '' && !broadcast)
      throw new UsageError('Give the address to ask, or tick Broadcast to ask every device on the network segment.');
    const scans = context.protocols
      .filter(({ spec }) => spec.discovery)
      .map(async (protocol) => {
        const devices = await scan(protocol, { target: target || EVERYONE, broadcast, localPort });
        return devices.map((device) => ({ ...device, speaks: protocol.spec.discovery?.speaks }));
      });
    return (await Promise.all(scans)).flat();
  },
});
