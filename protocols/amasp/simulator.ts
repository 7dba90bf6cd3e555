// The slave of the spec's examples (an interpreter, a button and an LED), and a mailbox that keeps one message.
import type { Device, Values } from '../kit/index.ts';
import { BROADCAST, cep, mrp, sip, srp } from './messages.ts';

const MAILBOX = 0x001;
const BUTTON = 0x00a;
const LED = 0x00b;
const INTERPRETER = 0x00f;
const PRESS_EVERY_MS = 5000;

/** The values of a response, or an error code. */
type Answer = Values | number;
const [OK, INVALID_DEVICE, UNRECOGNIZED] = [0, 1, 3];

export function simulate(device: Device): void {
  let led = 'L';
  let kept: Values = { text: 'empty' };
  let presses = 0;
  let eca: unknown = 0;

  const peripherals: Record<number, (text: string | undefined, data: string | undefined) => Answer> = {
    [INTERPRETER]: (text) => (text === 'Hello Slave!' ? { text: 'Hello Master!' } : UNRECOGNIZED),
    [BUTTON]: (text) => (text === 'R' ? { text: String(presses) } : UNRECOGNIZED),
    [LED](text) {
      if (text === 'R') return { text: led };
      if (text !== 'H' && text !== 'L') return UNRECOGNIZED;
      led = text;
      return OK;
    },
    [MAILBOX](text, data) {
      if (text === 'R') return kept;
      if (text === '') return UNRECOGNIZED;
      kept = { text, data };
      return OK;
    },
  };

  device.on(mrp, (request) => {
    const { text, data } = request;
    eca = request.eca;
    if (request.device === BROADCAST) return Object.values(peripherals).forEach((take) => take(text, data));
    const answer = peripherals[request.device as number]?.(text, data) ?? INVALID_DEVICE;
    if (typeof answer === 'number') device.send(cep, { error: answer });
    else device.send(srp, answer);
  });

  device.every(PRESS_EVERY_MS, () => {
    presses++;
    device.send(sip, { eca, device: BUTTON, interrupt: 1 });
  });
}
