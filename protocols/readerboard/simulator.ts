import type { Device, Values } from '../kit/index.ts';
import { obeys, replyFrom, USUAL_ADDRESS, USUAL_GLOBAL_ADDRESS } from '../busylight/bus.ts';
import { separatedReport, snapshot } from '../busylight/lamps.ts';
import { isLater } from './dialects.ts';
import { queryLeds, querySign, setParameters } from './messages.ts';
import { laterLedStatus, LED_COUNT, ledStatus, planesStatus, SIGN, signStatus } from './replies.ts';
import { after, NEW_SIGN } from './sign.ts';

/** The white LED and both red ones. */
const ERROR_LAMPS = { steady: [0, 3, 4], flasher: [], strober: [] };

export function simulate(device: Device): void {
  const later = isLater(device);
  let sign = NEW_SIGN;
  let steps = 0;
  let parameters: Values = later ? { address: USUAL_ADDRESS, globalAddress: USUAL_GLOBAL_ADDRESS } : {};

  function reportSign(): void {
    const { columns } = sign;
    if (!later) return device.send(signStatus, { ...parameters, columns });
    const flashing = columns.map(() => 0);
    device.send(planesStatus, { ...replyFrom(parameters, device), ...parameters, storage: 'I', columns, flashing });
  }

  function reportLeds(): void {
    if (later) {
      const report = separatedReport(sign.lamps, steps, LED_COUNT, SIGN);
      return device.send(laterLedStatus, { ...replyFrom(parameters, device), ...report });
    }
    const { isLit, sequences } = snapshot(sign.lamps, steps, (place) => place);
    device.send(ledStatus, { states: SIGN.colours.map((_, place) => (isLit(place) ? 'On' : 'Off')), ...sequences });
  }

  device.every(200, () => steps++);
  device.onOther((frame) => {
    const { message, values } = frame;
    if (!obeys(parameters, values)) return;
    if (frame.status !== 'ok') sign = { ...sign, lamps: ERROR_LAMPS };
    else if (message === querySign) reportSign();
    else if (message === queryLeds) reportLeds();
    else if (message === setParameters) {
      const { address, usbSpeed, rs485Speed, globalAddress } = values;
      parameters = { address, usbSpeed, rs485Speed, globalAddress };
    } else sign = after(sign, frame);
  });
}
