// What the simulated robot does for each command. Routing and error codes are in simulator.ts.
import type { Cancel, Device, Values } from '../kit/index.ts';
import { known } from './commands/index.ts';
import { CONTROL_TIMEOUT_MS } from './commands/motion.ts';
import { partsOf } from './framing.ts';
import { DEVICES } from './header.ts';

/** Returns the values of the response, an `err` among them if it failed; or nothing for a plain success. */
export type Behaviour = (values: Values) => Values | void;

const TICK_MS = 50;
const ACTION_MS = 1000;

/** The robot's behaviour by command name. A command that is not listed simply succeeds. */
export function robot(device: Device, notify: (name: string, values?: Values) => void): Record<string, Behaviour> {
  const tokens = new Set<unknown>();
  const timers = new Map<string, Cancel>();
  const counts = { left: 0, right: 0 };
  let wheels = { left: 0, right: 0 };
  let timeout = CONTROL_TIMEOUT_MS;
  let upTime = 0;
  let name: unknown = 'RV-5EED';
  let position: unknown = 0;

  device.every(TICK_MS, () => {
    upTime += TICK_MS;
    counts.left = (counts.left + wheels.left) | 0;
    counts.right = (counts.right + wheels.right) | 0;
  });

  /** Replaces the timer of this name, or ends it. */
  function schedule(what: string, timer?: Cancel): void {
    timers.get(what)?.();
    if (timer) timers.set(what, timer);
  }
  const later = (notification: string, ms = ACTION_MS, values?: Values) =>
    schedule(
      notification,
      device.after(ms, () => notify(notification, values)),
    );
  const repeat = (ms: unknown, work: () => void) => device.every(Math.max(TICK_MS, Number(ms)), work);

  /** Speeds are from -255 to 255. The robot stops by itself when no more drive commands come. */
  function drive(left: number, right = left): void {
    wheels = { left: Math.round(left / 10) || 0, right: Math.round(right / 10) || 0 };
    schedule('drive', left || right ? device.after(timeout, () => drive(0)) : undefined);
  }
  const duty = (mode: unknown, level: unknown) => Number(level) * (mode === 'Reverse' ? -1 : mode === 'Off' ? 0 : 1);
  const forward = (scale: number) => (values: Values) => drive(Number(values.speed) * scale);
  const tank = (scale: number) => (values: Values) => drive(Number(values.left) * scale, Number(values.right) * scale);
  function sleep(): void {
    for (const cancel of timers.values()) cancel();
    drive(0);
    later('Will sleep', 1);
    later('Did sleep', TICK_MS);
  }
  const voltage = () => Math.max(700, 790 - Math.floor(upTime / 60_000)) / 100;
  const commands = known.filter(({ replies }) => replies).map(({ code }) => partsOf(Number(code)));

  return {
    Echo: ({ data }) => ({ data }),
    'Get API protocol version': () => ({ major: 2, minor: 1 }),
    'Get supported DIDs': () => ({ devices: [...new Set(commands.map(({ did }) => did))] }),
    'Get supported CIDs': (values) => ({
      commands: commands.filter(({ did }) => DEVICES[did] === values.device).map(({ cid }) => cid),
    }),
    'Generate API error': ({ code }) => ({ err: code }),
    'Get main application version': () => ({ major: 9, minor: 1, revision: 462 }),
    'Get bootloader version': () => ({ major: 4, minor: 0, revision: 0 }),
    'Get board revision': () => ({ revision: 2 }),
    'Get MAC address': () => ({ macAddress: '020000005EED' }),
    'Get model number': () => ({ data: '01' }),
    'Get stats ID': () => ({ statsId: 1 }),
    'Get processor name': ({ targetNode }) => ({ processorName: targetNode === 2 ? 'ST' : 'Nordic' }),
    'Get three-character SKU': () => ({ sku: 'SIM' }),
    'Get SKU': () => ({ sku: 'SIM01' }),
    'Get core up time': () => ({ upTime }),
    'Set Bluetooth name': (values) => void (name = values.name),
    'Get Bluetooth name': () => ({ name }),
    'Get advertising name': () => ({ name }),
    'Get chassis ID': () => ({ data: '00 01' }),

    'Enter deep sleep': sleep,
    Sleep: sleep,
    Wake: () => later('Wake', 1),
    'Get battery voltage': () => ({ voltage: voltage() }),
    'Get battery voltage in volts': () => ({ voltage: voltage() }),
    'Get battery state': () => ({ batteryState: 'OK' }),
    'Get battery percentage': () => ({ percentage: Math.round((voltage() - 6.5) * 60) }),
    'Get battery voltage state': () => ({ voltageState: 'OK' }),
    'Get charger state': () => ({ chargerState: 'Not charging' }),
    'Get voltage thresholds': () => ({ critical: 6.5, low: 7, hysteresis: 0.2 }),

    'Raw motors': (values) => drive(duty(values.leftMode, values.leftDuty), duty(values.rightMode, values.rightDuty)),
    'Drive with heading': (values) => forward(String(values.driveFlags).includes('Reverse') ? -1 : 1)(values),
    'Set control timeout': (values) => void (timeout = Number(values.timeout)),
    'Drive tank SI': tank(128),
    'Drive tank normalized': tank(2),
    'Drive RC SI': forward(128),
    'Drive RC normalized': forward(2),
    'Drive with yaw SI': forward(128),
    'Drive with yaw normalized': forward(2),
    'Drive to position SI': () => later('Position result', ACTION_MS, { reached: true }),
    'Drive stop'() {
      drive(0);
      schedule('Position result');
      later('Robot has stopped', TICK_MS);
    },
    'Play animation': () => later('Animation complete'),
    'Stop animation': () => schedule('Animation complete'),
    'Perform leg action': () => later('Leg action complete'),
    'Set head position': (values) => void (position = values.position),
    'Get head position': () => ({ position }),

    'Get RGBC values': () => ({ red: 820, green: 410, blue: 205, clear: 1500 }),
    'Get ambient light': () => ({ ambientLight: 240 + (upTime % 1000) / 100 }),
    'Get magnetometer': () => ({ x: 18.5, y: -3.25, z: 44 }),
    'Get encoder counts': () => counts,
    'Enable colour notify'({ enable, interval }) {
      const seen = { red: 200, green: 100, blue: 50, confidence: 255 };
      schedule('colour', enable ? repeat(interval, () => notify('Colour', seen)) : undefined);
    },
    'Configure streaming': ({ token }) => void tokens.add(token),
    'Start streaming'({ period }) {
      const data = () => (upTime >>> 0).toString(16).padStart(8, '0');
      const report = () => tokens.forEach((token) => notify('Streaming data', { token, data: data() }));
      schedule('streaming', repeat(period, report));
    },
    'Stop streaming': () => schedule('streaming'),
    'Clear streaming': () => tokens.clear(),
  };
}
