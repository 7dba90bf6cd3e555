import type { PortSettings } from '../../app/ports.ts';
import { playDevice } from '../live/play-device.ts';
import { chooseProtocol } from './choose-protocol.ts';
import { tell } from './output.ts';
import { portSettings } from './port-flags.ts';
import { portText } from './port-names.ts';
import type { ProtocolFlags } from './protocol-flags.ts';
import { Stop } from './stop.ts';

export async function simulate(
  id: string,
  port: string,
  flags: ProtocolFlags & PortSettings & { seconds?: number },
): Promise<void> {
  const { protocol, options } = await chooseProtocol({ ...flags, protocol: id });
  const settings = portSettings(flags);
  const stop = new Stop();
  const device = await playDevice(protocol, port, { options, settings, onNotice: tell });
  tell(`listening on ${portText(device.state().port, settings, protocol.link)} as a simulated ${protocol.id} device`);
  stop.after(flags.seconds);
  await stop.stopped;
  await device.close();
}
