import type { Device, Values } from '../kit/index.ts';
import { obeys, replyFrom, USUAL_ADDRESS, USUAL_GLOBAL_ADDRESS } from './bus.ts';
import { obey, separatedReport, UNLIT } from './lamps.ts';
import { BUSYLIGHT } from './leds.ts';
import { deviceStatus, LED_COUNT, ledStatus, queryDevice, queryLeds, setParameters } from './messages.ts';

export function simulate(device: Device): void {
  let lamps = UNLIT;
  let steps = 0;
  let parameters: Values = { address: USUAL_ADDRESS, globalAddress: USUAL_GLOBAL_ADDRESS };

  device.every(200, () => steps++);
  device.onOther(({ status, from, message, values }) => {
    if (status !== 'ok' || from === 'device' || !obeys(parameters, values)) return;
    const header = replyFrom(parameters, device);
    if (message === setParameters) {
      const { address, usbSpeed, rs485Speed, globalAddress } = values;
      parameters = { address, usbSpeed, rs485Speed, globalAddress };
    } else if (message === queryDevice) {
      const port = typeof parameters.address === 'string' ? { rs485Speed: 'Disabled' } : {};
      const versions = { hardware: '1.0.2', firmware: '2.0.0', serial: 'B300' };
      device.send(deviceStatus, { ...header, ...parameters, ...port, ...versions });
    } else if (message === queryLeds) {
      device.send(ledStatus, { ...header, ...separatedReport(lamps, steps, LED_COUNT, BUSYLIGHT) });
    } else lamps = obey(lamps, message?.code, values, BUSYLIGHT);
  });
}
