// An Uno with the firmware that the spec describes, and the later setEncoderDirection.
import type { Device, Message, Values } from '../kit/index.ts';
import * as call from './functions.ts';
import { analogReply, countReply, deviceInfo, error, greeting, levelReply, success } from './replies.ts';

const INFO = 'Arduino Uno, simulated by Buslens';
const START_UP_MS = 100;
const TICK_MS = 100;
const FULL_SCALE = 252;
const STEPS: Record<string, number> = { 'Do not count': 0, Normal: 1, Reversed: -1 };

type Pin = string | number;

interface Encoder {
  secondaryPin?: Pin;
  count: number;
  step: number;
}

export function simulate(device: Device): void {
  /** What each pin that was written or pulled up is at, from 0 to full scale. */
  const levels = new Map<Pin, number>();
  const servos = new Set<Pin>();
  const encoders = new Map<Pin, Encoder>();
  let ticks = 0;

  const isHeld = (pin: Pin) =>
    servos.has(pin) || encoders.has(pin) || [...encoders.values()].some(({ secondaryPin }) => secondaryPin === pin);
  const setLevel = (pin: Pin, level: number) => !isHeld(pin) && levels.set(pin, level);
  const drifting = (pin: Pin) => Math.round(126 + 100 * Math.sin(ticks / 20 + call.PINS.indexOf(String(pin))));

  /** A function without a return value: `perform` says whether it succeeded. */
  function procedure<V>(request: Message<V>, perform: (values: V & Values) => unknown): void {
    device.on(request, (values) => (!values.unchecked && perform(values) ? device.send(success) : device.send(error)));
  }

  procedure(call.pinMode, ({ pin, pinType }) => setLevel(pin, pinType === 'INPUT_PULLUP' ? FULL_SCALE : 0));
  procedure(call.digitalWrite, ({ pin, value }) => setLevel(pin, value === 'HIGH' ? FULL_SCALE : 0));
  procedure(call.analogWrite, ({ pin, value }) =>
    setLevel(pin, call.PWM_PINS.includes(String(pin)) ? value : Math.round(value / FULL_SCALE) * FULL_SCALE),
  );
  procedure(call.servo, ({ pin }) => !isHeld(pin) && servos.add(pin));
  procedure(call.writeServo, ({ pin }) => servos.has(pin));
  procedure(call.detachServo, ({ pin }) => servos.delete(pin));
  procedure(call.encoder, ({ interruptPin, secondaryPin }) => {
    const taken = isHeld(interruptPin) || (secondaryPin !== undefined && isHeld(secondaryPin));
    return !taken && secondaryPin !== interruptPin && encoders.set(interruptPin, { secondaryPin, count: 0, step: 1 });
  });
  const changeEncoder = (pin: Pin, change: Partial<Encoder>) =>
    encoders.has(pin) && Object.assign(encoders.get(pin)!, change);
  procedure(call.resetEncoder, ({ interruptPin }) => changeEncoder(interruptPin, { count: 0 }));
  procedure(call.setEncoderDirection, (values) =>
    changeEncoder(values.interruptPin, { step: STEPS[values.direction] }),
  );
  procedure(call.detachEncoder, ({ interruptPin }) => encoders.delete(interruptPin));

  device.on(call.digitalRead, ({ pin }) =>
    device.send(levelReply, { value: (levels.get(pin) ?? 0) >= FULL_SCALE / 2 ? 'HIGH' : 'LOW' }),
  );
  device.on(call.analogRead, ({ pin }) =>
    String(pin).startsWith('A')
      ? device.send(analogReply, { reading: levels.get(pin) || drifting(pin) })
      : device.send(error),
  );
  device.on(call.getEncoderCount, ({ interruptPin }) => {
    const encoder = encoders.get(interruptPin);
    return encoder ? device.send(countReply, { count: encoder.count }) : device.send(error);
  });
  device.on(call.checkConnection, ({ param }) =>
    param === 0 ? device.send(deviceInfo, { info: INFO }) : device.send(success),
  );
  device.onOther(() => device.send(error));

  device.after(START_UP_MS, () => device.send(greeting, { info: INFO }));
  device.every(TICK_MS, () => {
    ticks++;
    // Counts are int16, and wrap.
    for (const encoder of encoders.values()) encoder.count = ((encoder.count + encoder.step) << 16) >> 16;
  });
}
