// A device that sends each message back as one of its own.
import type { Device } from '../kit/index.ts';
import { resender } from './arq.ts';
import { ack, data, rawFrame } from './messages.ts';

export function simulate(device: Device): void {
  const untilAcknowledged = resender(device);
  let lastReceived = 0;
  let lastSent = 0;

  device.on(data, ({ sequence, payload }) => {
    device.send(ack, { sequence });
    if (sequence === lastReceived) return;
    lastReceived = sequence;
    lastSent = (lastSent + 1) % 256;
    const echo = { sequence: lastSent, payload };
    untilAcknowledged(lastSent, () => device.send(data, echo));
    device.send(data, echo);
  });
  device.on(rawFrame, ({ payload }) => device.send(rawFrame, { payload }));
}
