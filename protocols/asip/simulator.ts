// An Uno with every service. Pin 13 is wired to pin 12, and PWM pin 9 to analog input 0, so writes read back.
import type { Cancel, Device, Frame, Message, Values } from '../kit/index.ts';
import * as actuators from './actuators.ts';
import { SERVICES } from './fields.ts';
import * as io from './io.ts';
import * as pixels from './pixels.ts';
import { sensors } from './sensors.ts';
import * as system from './system.ts';

const PINS = Array.from({ length: 20 }, (_, pin) => pin);
const FIRST_ANALOG = 14;
const PWM_PINS = [3, 5, 6, 9, 10, 11];
const OWNERS: Record<number, string> = { 0: '@', 1: '@', 7: 'P', 18: 'S', 19: 'D' };
const [SKETCH, CHIP] = ['Bench', 'ATmega328P'];
const STRIP_LENGTH = 16;
const FASTEST_MS = 10;

type ErrorName = (typeof system.ERRORS)[keyof typeof system.ERRORS];

function placeOf(pin: number): { port: number; mask: number } {
  const [port, first] = pin < 8 ? [4, 0] : pin < FIRST_ANALOG ? [2, 8] : [3, FIRST_ANALOG];
  return { port, mask: 1 << (pin - first) };
}

/** What the services share: errors, and one autoevent timer each. */
function servicesOf(device: Device) {
  const timers = new Map<string, Cancel>();
  function refuse({ content }: Frame, error: ErrorName): void {
    const [service, , tag] = Array.from(content.bytes.subarray(0, 3), (byte) => String.fromCharCode(byte));
    device.send(system.error, { service, tag: error === 'INVALID_SERVICE' ? '?' : tag, error });
  }
  return {
    refuse,
    /** Handles a request whose handler may return an error. */
    on<V>(request: Message<V>, handler: (values: V & Values) => ErrorName | undefined | void) {
      device.on(request, (values, frame) => {
        const error = handler(values);
        if (error) refuse(frame, error);
      });
    },
    repeat(service: string, period: number, report: () => void) {
      timers.get(service)?.();
      if (period > 0) timers.set(service, device.every(Math.min(Math.max(period, FASTEST_MS), 65535), report));
    },
    stopAll: () => timers.forEach((cancel) => cancel()),
  };
}
type Services = ReturnType<typeof servicesOf>;

/** Returns what resets the pins. */
function simulatePins(device: Device, { on, repeat }: Services): () => void {
  const atBoot = (pin: number) => io.MODES[OWNERS[pin] === '@' ? 6 : OWNERS[pin] ? 7 : 0];
  let modes: string[] = PINS.map(atBoot);
  const written = PINS.map(() => 0);
  const reported = new Map<number, number>();
  let samples = 0;

  const isInput = (pin: number) => modes[pin].startsWith('INPUT');
  const isHigh = (pin: number) =>
    pin === 12 && modes[13] === 'OUTPUT_MODE' ? written[13] > 0 : modes[pin] === 'INPUT_PULLUP_MODE';

  function reportInputs(): void {
    const masks = new Map<number, number>();
    for (const pin of PINS.filter(isInput)) {
      const { port, mask } = placeOf(pin);
      masks.set(port, (masks.get(port) ?? 0) | (isHigh(pin) ? mask : 0));
    }
    for (const [port, mask] of masks) {
      if (reported.get(port) !== mask) device.send(io.portData, { port, mask });
      reported.set(port, mask);
    }
  }

  function reportAnalog(): void {
    samples++;
    const readings = PINS.filter((pin) => modes[pin] === 'ANALOG_MODE').map((pin) => {
      const looped = pin === FIRST_ANALOG && modes[9] === 'PWM_MODE';
      const reading = looped ? (Math.min(written[9], 255) * 1023) / 255 : 512 + 400 * Math.sin(samples / 20 + pin);
      return { analogPin: pin - FIRST_ANALOG, reading: Math.round(reading) };
    });
    if (readings.length > 0) device.send(io.analogEvent, { readings });
  }

  const write = (pin: number, needed: string, value: number): ErrorName | undefined => {
    if (pin >= PINS.length) return 'INVALID_PIN';
    if (modes[pin] !== needed) return 'WRONG_MODE';
    written[pin] = value;
    return void reportInputs();
  };
  on(io.digitalWrite, ({ pin, value }) => write(pin, 'OUTPUT_MODE', value === 'LOW' ? 0 : 1));
  on(io.analogWrite, ({ pin, value }) => write(pin, 'PWM_MODE', value));
  on(io.setPinMode, ({ pin, mode }) => {
    if (pin >= PINS.length) return 'INVALID_PIN';
    if (typeof mode === 'number' || !/^(INPUT|OUTPUT|ANALOG|PWM)/.test(mode)) return 'INVALID_MODE';
    const unable = (mode === 'ANALOG_MODE' && pin < FIRST_ANALOG) || (mode === 'PWM_MODE' && !PWM_PINS.includes(pin));
    if (OWNERS[pin] || unable) return 'MODE_UNAVAILABLE';
    modes[pin] = mode;
    return reportInputs();
  });
  on(io.setAutoevent, ({ period }) => repeat('I', period, reportAnalog));
  on(io.getPortMap, () => device.send(io.portMap, { pins: PINS.map(placeOf) }));
  on(io.getPinModes, () => device.send(io.pinModes, { modes } as Values));
  on(io.getAnalogMap, () =>
    device.send(io.analogMap, { pins: PINS.slice(FIRST_ANALOG).map((pin, analogPin) => ({ pin, analogPin })) }),
  );
  on(io.getCapabilities, () => {
    const extra = (pin: number) =>
      pin >= FIRST_ANALOG ? ['ANALOG_INPUT'] : PWM_PINS.includes(pin) ? ['PWM_OUTPUT'] : [];
    device.send(io.capabilities, { capabilities: PINS.map((pin) => ['DIGITAL_IO', ...extra(pin)]) });
  });
  repeat('I', 50, reportAnalog);
  return () => {
    modes = PINS.map(atBoot);
    reported.clear();
  };
}

/** Two motors with encoders, and the sensors. Returns what stops the motors. */
function simulateRobot(device: Device, { on, repeat }: Services): () => void {
  const motors = [0, 1].map(() => ({ speed: 0, steps: 0, cancel: undefined as Cancel | undefined }));
  let reports = 0;

  function run(id: number, speed: number, ms?: number): ErrorName | undefined {
    const motor = motors[id];
    if (!motor) return 'INVALID_DEVICE_NUMBER';
    motor.cancel?.();
    motor.speed = Math.max(-255, Math.min(255, speed));
    motor.cancel = ms === undefined ? undefined : device.after(Math.min(ms, 2 ** 31 - 1), () => (motor.speed = 0));
    return undefined;
  }
  const runBoth = (left: number, right: number, ms?: number) => run(0, left, ms) ?? run(1, right, ms);

  const wave = (middle: number, swing: number) => Math.round(100 * (middle + swing * Math.sin(reports / 10))) / 100;
  const counts = (...middles: number[]) => middles.map((middle) => Math.round(wave(middle, 12)));
  const measure: Record<string, () => Values> = {
    D: () => ({ distances: counts(40) }),
    E: () => ({ encoders: motors.map((motor) => ({ pulseWidth: motor.speed, steps: (motor.steps += motor.speed) })) }),
    A: () => ({ readings: counts(-20, 35, 16384) }),
    G: () => ({ readings: counts(0, -4, 2) }),
    H: () => ({ readings: counts(210, -95, -430, 335) }),
    P: () => ({ readings: [wave(1008.25, 0.2), wave(21.5, 0.1), wave(41.7, -1.6)] }),
    B: () => ({ switches: [1, 1] }),
    R: () => ({ readings: counts(90, 850, 110) }),
    N: () => ({ readings: counts(1200) }),
  };
  const reporter = (id: keyof typeof sensors) => () => {
    reports++;
    device.send(sensors[id].event, measure[id]());
  };
  for (const id of Object.keys(sensors) as (keyof typeof sensors)[]) {
    on(sensors[id].measure, reporter(id));
    on(sensors[id].autoevents, ({ period }) => repeat(id, period, reporter(id)));
  }

  on(actuators.setMotor, ({ motor, power }) => run(motor, power));
  on(actuators.setMotors, ({ power0, power1 }) => runBoth(power0, power1));
  on(actuators.stopMotor, ({ motor }) => run(motor, 0));
  on(actuators.stopMotors, () => runBoth(0, 0));
  on(actuators.setRpm, ({ motor, rpm, duration }) => run(motor, rpm, duration));
  on(actuators.setRpms, ({ rpm0, rpm1, duration }) => runBoth(rpm0, rpm1, duration));
  on(actuators.setSpeed, ({ speed, duration }) => runBoth(speed, speed, duration));
  on(actuators.rotate, ({ speed, angle }) => {
    const turn = Math.abs(speed) * Math.sign(angle);
    return runBoth(turn, -turn, turn === 0 ? 0 : (1000 * angle) / turn);
  });
  on(actuators.zeroEncoders, () => motors.forEach((motor) => (motor.steps = 0)));
  on(actuators.encoderEvents, ({ enabled }) => repeat('E', enabled ? 100 : 0, reporter('E')));
  return () => void runBoth(0, 0);
}

export function simulate(device: Device): void {
  const services = servicesOf(device);
  const { on, refuse } = services;
  const resets = [services.stopAll, simulatePins(device, services), simulateRobot(device, services)];
  const offered = Object.keys(SERVICES).filter((id) => id !== '#');

  on(system.reset, () => resets.forEach((reset) => reset()));
  on(system.getVersion, () =>
    device.send(system.version, { major: 1, minor: 1, microcontroller: CHIP, pinCount: PINS.length, sketch: SKETCH }),
  );
  on(system.getPinServices, () => device.send(system.pinServices, { services: PINS.map((pin) => OWNERS[pin] ?? 'I') }));
  on(system.getServiceNames, () =>
    device.send(system.serviceNames, { services: offered.map((id) => ({ id, name: SERVICES[id] })) }),
  );
  on(actuators.servoWrite, ({ servo }) => (servo > 0 ? 'INVALID_DEVICE_NUMBER' : undefined));
  on(pixels.getInfo[0], ({ strip }) => device.send(pixels.info[0], { strip, pixelCount: STRIP_LENGTH }));
  on(pixels.getInfo[1], () => device.send(pixels.info[1], { pixelCount: STRIP_LENGTH }));
  device.onOther((frame) => {
    const isUnderstood = frame.status === 'ok' && !frame.message?.isFallback;
    if (isUnderstood || frame.message?.from !== 'host' || frame.content.bytes.length < 3) return;
    refuse(frame, String.fromCharCode(frame.content.bytes[0]) in SERVICES ? 'UNKNOWN_REQUEST' : 'INVALID_SERVICE');
  });

  device.send(system.info, { text: `${SKETCH} running on ${CHIP} with Services: ${offered.join(' ')} ` });
}
