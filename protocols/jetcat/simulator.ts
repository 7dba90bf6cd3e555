// An ECU that streams its readings, passes each command on as a daisy chain needs, and obeys those for its address.
import type { Device, Message, Values } from '../kit/index.ts';
import * as commands from './commands.ts';
import { Engine, IDLE_RPM, MAX_RPM, rpmForThrust, speedShare } from './engine.ts';
import * as reports from './reports.ts';
import { HEALTH } from './tables.ts';

const TICK_MS = 100;
const TANK_ML = 5000;
/** Turns of the core for one of the second shaft, and of that for one of the rotor. */
const SHAFT_RATIO = 2;
const ROTOR_RATIO = 30;
const HEALTH_CHECK_MS = 1500;

/** Each report, and the ticks between two of it. */
const SCHEDULE: [Message, number][] = [
  [reports.liveData1, 1],
  [reports.liveData2, 10],
  [reports.liveData3, 2],
  [reports.healthReport, 20],
  [reports.lastOff, 10],
  [reports.information, 40],
  [reports.oemData, 1],
];

const everyPart = (result: string[]) => Object.fromEntries(Object.keys(HEALTH).map((part) => [part, result]));

export function simulate(device: Device): void {
  const engine = new Engine();
  const emitted = new Set<Message>([reports.liveData1]);
  let health = everyPart([]);
  let address = 1;
  let sequence = 0;
  let mode = 'EXT control';
  let generatorOn = false;
  let regulatedVolts = 0;
  let timeoutTicks = 0;
  let lastCommandTick = 0;
  let ticks = 0;
  let speaksAscii = false;

  /** Every reading by its field name. A report takes those that it has. */
  function readings(): Values {
    const { rpm, setRpm, pumpVolts, amps } = engine;
    const generating = generatorOn && engine.isRunning;
    const fuelConsumed = Math.min(engine.fuelConsumed, TANK_ML);
    const [setPercent, rpmPercent] = [100 * speedShare(setRpm) ** 2, engine.thrustPercent];
    return {
      ...health,
      ...engine.lastOff,
      state: engine.state,
      setRpm,
      setPercent,
      rpm,
      rpmPercent,
      egt: engine.egt,
      pumpSetVolts: pumpVolts,
      pumpVolts,
      batteryVolts: 12.6 - 0.055 * amps,
      batteryLevel: 95 - 4 * amps,
      batteryCurrent: amps,
      batteryCapacity: 1900,
      batteryCapacityLevel: 90,
      fuelFlow: engine.fuelFlow,
      fuelConsumed,
      fuelRemaining: 100 * (1 - fuelConsumed / TANK_ML),
      thrust: engine.thrust,
      thrustPercent: rpmPercent,
      generatorVolts: generating ? regulatedVolts || rpm / 3000 : 0,
      generatorAmps: generating ? 4.1 : 0,
      altitude: 230,
      ambientPressure: 986,
      commandMode: engine.isLit ? mode : 'PWM control',
      setRpm2: setRpm / SHAFT_RATIO,
      setPercent2: 100 * speedShare(setRpm),
      internalSetRpm2: setRpm / SHAFT_RATIO,
      rpm2: rpm / SHAFT_RATIO,
      rpmPercent2: 100 * speedShare(rpm),
      rotorRpm: rpm / SHAFT_RATIO / ROTOR_RATIO,
      tailRotorRpm: Math.round((5 * rpm) / SHAFT_RATIO / ROTOR_RATIO),
      firmware: 12.53,
      serialNumber: 4711,
      totalRunTime: 386,
      runsOk: engine.runsOk,
      runsAborted: engine.runsAborted,
      ignitionsOk: engine.runsOk + engine.runsAborted,
    };
  }

  device.every(TICK_MS, () => {
    ticks++;
    if (timeoutTicks > 0 && ticks - lastCommandTick > timeoutTicks) engine.stop('COM Timeout');
    engine.advance(TICK_MS / 1000);
    const all = readings();
    for (const [report, interval] of SCHEDULE) {
      if (speaksAscii || !emitted.has(report) || ticks % interval !== 0) continue;
      const own = Object.keys(report.body).map((name) => [name, all[name]]);
      device.send(report, { ...Object.fromEntries(own), address, sequence });
    }
  });

  const actions = new Map<Message | undefined, (values: Values) => void>();
  const obey = <V>(command: Message<V>, action: (values: V) => unknown) =>
    actions.set(command, (values) => action(values as V));

  device.onOther(({ status, wire, message, values }) => {
    if (status !== 'ok' || speaksAscii) return;
    device.sendBytes(wire[0] === 0x7e ? wire : Uint8Array.of(0x7e, ...wire));
    if (message?.from !== 'host' || (values.address !== address && values.address !== 0)) return;
    sequence = values.sequence as number;
    lastCommandTick = ticks;
    actions.get(message)?.(values);
  });

  obey(commands.startStop, ({ control }) => {
    if (control === 'Off') engine.stop('Engine off via RS232-Off command');
    else if (control === 'EXT control' || control === 'COM control') mode = control;
    else if (control === 'Start' && !engine.isLit) {
      mode = 'EXT control';
      engine.start();
    }
  });
  obey(commands.rpmDemand, ({ demand }) => engine.throttle(demand));
  obey(commands.thrustDemand, ({ demand }) => engine.throttle(rpmForThrust(demand)));
  obey(commands.shaftRpmDemand, ({ demand }) => engine.throttle(demand * SHAFT_RATIO));
  obey(commands.shaftPowerDemand, ({ demand }) => engine.throttle(IDLE_RPM + ((MAX_RPM - IDLE_RPM) * demand) / 100));
  obey(commands.generatorControl, ({ generator }) => (generatorOn = generator === 'On'));
  obey(commands.voltageSetpoint, ({ setVolts }) => (regulatedVolts = setVolts));
  obey(commands.switchToAscii, (values) => (speaksAscii = values.mode === 'ASCII'));
  obey(commands.setComTimeout, ({ timeout }) => (timeoutTicks = timeout));
  obey(commands.setAddress, ({ newAddress }) => {
    if (newAddress >= 1 && newAddress <= 255) address = newAddress;
  });
  obey(commands.healthCheck, ({ trigger }) => {
    if (trigger !== 'Execute' || engine.isLit) return;
    health = everyPart([]);
    device.after(HEALTH_CHECK_MS, () => (health = everyPart(['Ok'])));
  });
  obey(commands.messageControl, ({ report: chosen, emit }) => {
    for (const [report] of SCHEDULE) {
      if (chosen === 'All messages' || chosen === report.name) emitted[emit === 'On' ? 'add' : 'delete'](report);
    }
  });
}
