// What the ECU emits. Real engines leave the stated ranges, so readings have none.
import { i16be, message, u16be, u8, type Values } from '../kit/index.ts';
import { CONTROL_MODES, HEALTH, OFF_CONDITIONS, STATES } from './tables.ts';

const rpm = (label: string, scale = 10) => u16be({ label, scale, unit: 'rpm' });
const percent = (label: string) => u16be({ label, scale: 0.01, unit: '%' });
const level = (label: string) => u8({ label, scale: 0.5, unit: '%' });
const pump = (label: string) => i16be({ label, scale: 0.01, unit: 'V', help: 'Negative: the pump runs in reverse.' });
const temperature = (label: string) => i16be({ label, scale: 0.1, unit: '°C' });
const pulse = (label: string) => u16be({ label, scale: 0.1, unit: 'µs' });

const setRpm = rpm('Setpoint rpm');
const actualRpm = rpm('Actual rpm');
const egt = temperature('Exhaust temp (EGT)');
const pumpVolts = pump('Pump volts (real)');
const state = u8({ names: STATES });
const batteryVolts = u16be({ scale: 0.01, unit: 'V' });
const batteryLevel = level('Battery volt level');
const batteryCurrent = i16be({ scale: 0.01, unit: 'A', help: 'Real engines report a discharge as positive.' });
const airspeed = u16be({ scale: 0.1, unit: 'km/h' });

const core = {
  setRpm,
  setPercent: percent('Setpoint in %'),
  rpm: actualRpm,
  rpmPercent: percent('Actual rpm in %'),
  egt,
  pumpSetVolts: pump('Pump volts (setpoint)'),
  pumpVolts,
};
const fuelAndThrust = {
  fuelFlow: u16be({ unit: 'ml/min' }),
  fuelConsumed: u16be({ scale: 10, unit: 'ml' }),
  fuelRemaining: level('Remaining fuel'),
  thrust: i16be({ label: 'Thrust corrected', scale: 0.1, unit: 'N' }),
  thrustPercent: level('Thrust in %'),
};
const capacity = { batteryCapacity: u16be({ unit: 'mAh' }), batteryCapacityLevel: level('Battery capacity level') };
const generator = {
  generatorVolts: u16be({ scale: 0.01, unit: 'V' }),
  generatorAmps: u16be({ scale: 0.01, unit: 'A' }),
};
const ambient = {
  altitude: i16be({ label: 'Pressure altitude', scale: 0.1, unit: 'm' }),
  ambientPressure: u16be({ scale: 0.02, unit: 'mbar' }),
  commandMode: u8({ names: CONTROL_MODES }),
};
const radio = { pwmThrottle: pulse('PWM-THR channel'), pwmAux: pulse('PWM-AUX channel') };

const fixed = (value: unknown, places: number) => (value as number).toFixed(places);
export const stateText = (value: unknown) =>
  typeof value === 'number' ? `State ${value} (${value in STATES ? 'not used' : 'unknown'})` : String(value);

const running = (values: Values) =>
  `${stateText(values.state)}, ${values.rpm} rpm (set ${values.setRpm}), EGT ${fixed(values.egt, 1)} °C, ` +
  `pump ${fixed(values.pumpVolts, 2)} V, battery ${fixed(values.batteryVolts, 2)} V`;

/** The parts that are not simply ok. */
function healthText(values: Values): string {
  const results = Object.entries(HEALTH).map(([name, { label }]) => [label, (values[name] as string[]).join(' + ')]);
  if (results.every(([, result]) => result === '')) return 'Not tested';
  const others = results.filter(([, result]) => result !== 'Ok');
  return others.map(([label, result]) => `${label}: ${result || 'not tested'}`).join('; ') || 'All parts ok';
}

const from = 'device';
/** Descriptor 1 has two layouts, which only their sizes tell apart. */
const isLong = (content: Uint8Array) => content[4] >= 46;

export const liveData1 = message(
  'Live data 1',
  0x0001,
  { ...core, state, batteryVolts, batteryLevel, batteryCurrent, airspeed, ...radio },
  {
    from,
    help: '26 bytes, 10 times a second. On after power-up.',
    when: (content) => !isLong(content),
    summary: running,
  },
);

const liveData1Long = message(
  'Live data 1 long',
  0x0001,
  {
    ...core,
    ...fuelAndThrust,
    state,
    batteryVolts,
    batteryLevel,
    ...capacity,
    batteryCurrent,
    ...generator,
    airspeed,
    ...ambient,
    ...radio,
  },
  { from, help: '46 bytes, 10 times a second.', when: isLong, summary: running },
);

export const liveData2 = message(
  'Live data 2',
  0x0002,
  { ...fuelAndThrust, ...capacity, ...generator, ...ambient },
  { from, help: 'Once a second.' },
);

export const liveData3 = message(
  'Live data 3',
  0x0003,
  {
    setRpm2: rpm('Setpoint rpm2', 2),
    setPercent2: percent('Setpoint rpm2 in %'),
    internalSetRpm2: rpm('Internal setpoint rpm2', 2),
    rpm2: rpm('Actual rpm2', 2),
    rpmPercent2: percent('Actual rpm2 in %'),
    rotorRpm: rpm('Rotor/prop rpm', 0.5),
    tailRotorRpm: rpm('Tail rotor rpm', 1),
  },
  {
    from,
    help: 'Two-shaft engines only, 5 times a second.',
    summary: (values) =>
      `Two-shaft: second shaft ${values.rpm2} rpm (set ${values.setRpm2}), rotor ${values.rotorRpm} rpm, tail rotor ${values.tailRotorRpm} rpm`,
  },
);

export const healthReport = message(
  'Health check / warnings',
  0x0004,
  { ...HEALTH, warnings: u16be({ hex: true }), expansion: u16be({ hex: true }) },
  {
    from,
    help: 'Every 2 seconds. The check is complete once no part is "not tested".',
    summary: (values) => healthText(values) + (values.warnings ? `; warnings 0x${values.warnings.toString(16)}` : ''),
  },
);

export const lastOff = message(
  'Last Off Condition',
  0x0005,
  {
    offCondition: u8({ names: OFF_CONDITIONS }),
    lastRunTime: u16be({ unit: 's' }),
    lastOffRpm: rpm('Last off rpm'),
    lastOffEgt: temperature('Last off EGT'),
    lastOffPump: pump('Last off pump'),
    lastOffState: state,
  },
  { from, help: 'Once a second.' },
);

export const information = message(
  'Engine information',
  0x0006,
  {
    firmware: u16be({ scale: 0.01 }),
    serialNumber: u16be(),
    engineType: u8(),
    oemCode: u8({ label: 'Engine OEM code' }),
    hardwareCode: u16be(),
    totalRunTime: u16be({ unit: 'min' }),
    runsOk: u16be({ label: 'Runs OK' }),
    runsAborted: u16be(),
    ignitionsOk: u16be({ label: 'Ignitions OK' }),
    ignitionsFailed: u16be(),
    startsFailed: u16be(),
    lowBatteryCutOuts: u16be({ label: 'Low battery cut-outs' }),
  },
  { from, help: 'Identity and statistics, every 4 seconds.' },
);

export const oemData = message(
  'OEM live data',
  0x000a,
  { setRpm, rpm: actualRpm, egt, pumpVolts, batteryVolts, state, ...HEALTH },
  {
    from,
    help: 'The special message for OEMs, 10 times a second.',
    summary: (values) => `${running(values)}; ${healthText(values)}`,
  },
);

export const reports = [liveData1, liveData1Long, liveData2, liveData3, healthReport, lastOff, information, oemData];
