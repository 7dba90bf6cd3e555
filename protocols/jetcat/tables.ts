// The code tables of the JetCat serial interface description, binary protocol.
import { flags, u8 } from '../kit/index.ts';

export const STATES = {
  0: 'OFF',
  1: 'WAIT for RPM (Stby/Start)',
  2: 'Ignite',
  3: 'Accelerate',
  4: 'Stabilize',
  5: 'Not used',
  6: 'Learn LO',
  7: 'OFF, cooling',
  8: 'Slow Down, cooling',
  9: 'Not used',
  10: 'AutoOff',
  11: 'Run (reg.)',
  12: 'Acceleration delay',
  13: 'SpeedReg (Speed Ctrl)',
  14: 'Two-Shaft-Regulate',
  15: 'PreHeat1',
  16: 'PreHeat2',
  17: 'Not used',
  18: 'Not used',
  19: 'Keros.FullOn',
} as const;

export type State = (typeof STATES)[keyof typeof STATES];

export const CONTROL_MODES = {
  2: 'PWM control',
  3: 'EXT control',
  4: 'COM control',
  5: 'CAN control',
  6: 'GSU control',
} as const;

export const OFF_CONDITIONS = {
  0: 'No Off-Condition defined',
  1: 'Shut down via RC',
  2: 'Over temperature',
  3: 'Ignition timeout',
  4: 'Acceleration time out',
  5: 'Acceleration too slow',
  6: 'Over RPM',
  7: 'Low Rpm Off',
  8: 'Low Battery',
  9: 'Auto Off',
  10: 'Low temperature Off',
  11: 'Hi Temp Off',
  12: 'Glow Plug / Igniter defective',
  13: 'Watch Dog Timer',
  14: 'Fail Safe Off',
  15: 'Manual Off (via GSU)',
  16: 'Power fail (Battery fail)',
  17: 'Temp Sensor fail',
  18: 'Fuel fail',
  19: 'Prop fail',
  20: '2nd engine fail',
  21: '2nd engine differential too high',
  22: '2nd engine no communication',
  23: 'No oil',
  24: 'Over current',
  25: 'No fuel pump connected/found',
  26: 'Wrong fuel pump connected',
  27: 'Fuel pump communication error',
  28: 'Out of fuel shut down',
  29: 'Low Rpm shutdown, possibly Pump failure',
  30: 'Low Rpm shutdown, possibly front board failure',
  31: 'Clutch fail',
  32: 'ECU reboot, re-matching a new engine',
  33: 'CAN-Timeout',
  34: 'NO_RC_PULSE',
  35: 'Rotor blocked (ROTORBLOCKED)',
  36: 'SAFETY PIN signal',
  37: 'Restart aborted by user',
  38: 'Engine off via PWM-AUX channel',
  39: 'Engine off via RS232-Off command',
  40: 'Engine off via CAN-Bus Off command',
  41: 'Test Mode Off command',
  42: 'COM Timeout',
  43: 'Preheat Timeout',
  44: 'Oilpump disconnected',
  45: 'Oilpump rotor blocked',
  46: 'Oil level low',
} as const;

export type OffCondition = (typeof OFF_CONDITIONS)[keyof typeof OFF_CONDITIONS];

export const BAUD_RATES = {
  0: '2400 baud',
  1: '2400 baud',
  2: '4800 baud',
  3: '9600 baud',
  4: '19200 baud',
  5: '38400 baud',
  6: '38400 baud',
  7: '57600 baud',
  8: '115200 baud',
} as const;

const health = (label: string, faults: Record<number, string>) =>
  flags(u8(), { 0x01: 'Ok', 0x02: 'Driver error', ...faults }, { label: `${label} health`, none: 'not tested' });
const OPEN_CIRCUIT = { 0x04: 'No current / open circuit' };

/** The results of the health check, in wire order. */
export const HEALTH = {
  starterHealth: health('Starter', { ...OPEN_CIRCUIT, 0x08: 'No starter rpm / rotor blocked' }),
  mainValveHealth: health('Main valve (MainV)', OPEN_CIRCUIT),
  gasValveHealth: health('Starter valve (GasV)', OPEN_CIRCUIT),
  rpmSensorHealth: health('RPM sensor', { 0x08: 'No rpm detected / rotor stuck' }),
  pumpHealth: health('Pump', { ...OPEN_CIRCUIT, 0x08: 'No pump rpm / rotor blocked' }),
  ignitorHealth: health('Ignitor (glow plug)', { ...OPEN_CIRCUIT, 0x08: 'Current too low / bad glow element' }),
  egtSensorHealth: health('EGT sensor', { 0x04: 'Open circuit / bad thermocouple' }),
};
