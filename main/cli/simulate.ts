import { answeringFrom } from '../../app/console/recorded-device.ts';
import { Recording } from '../../app/console/recording.ts';
import type { PortSettings } from '../../app/ports/settings.ts';
import { readWhole } from '../console/read-recording.ts';
import { playDevice } from '../live/play-device.ts';
import { chooseProtocol } from './choose-protocol.ts';
import { openInput } from './open-input.ts';
import { tell } from './output.ts';
import { portSettings } from './port-flags.ts';
import { portText } from './port-names.ts';
import type { ProtocolFlags } from './protocol-flags.ts';
import { Stop } from './stop.ts';

export async function simulate(
  id: string,
  port: string,
  flags: ProtocolFlags & PortSettings & { seconds?: number; from?: string },
): Promise<void> {
  const recorded = flags.from === undefined ? undefined : await openInput(flags.from, {});
  const { protocol, options } = await chooseProtocol({ ...flags, protocol: id }, recorded?.info);
  const played = recorded ? answeringFrom(new Recording(await readWhole(recorded, protocol, options)), tell) : protocol;
  const settings = portSettings(flags);
  const stop = new Stop();
  const device = await playDevice(played, port, { options, settings, onNotice: tell });
  tell(`listening on ${portText(device.state().port, settings, protocol.link)} as a simulated ${protocol.id} device`);
  stop.after(flags.seconds);
  await stop.stopped;
  await device.close();
}
