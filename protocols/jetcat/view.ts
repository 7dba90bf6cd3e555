// The instrument panel of the engine that reported last.
import { deviceView, type Panel, type Values } from '../kit/index.ts';
import { stateText } from './reports.ts';
import { HEALTH } from './tables.ts';

const GREEN = 0x22c55e;
const RED = 0xef4444;

const GAUGES = [
  { name: 'rpm', label: 'Speed', unit: 'rpm', min: 0, max: 120_000 },
  { name: 'setRpm', label: 'Setpoint', unit: 'rpm', min: 0, max: 120_000 },
  { name: 'egt', label: 'EGT', unit: '°C', min: 0, max: 1100 },
  { name: 'pumpVolts', label: 'Pump', unit: 'V', min: 0, max: 12 },
  { name: 'batteryVolts', label: 'Battery', unit: 'V', min: 0, max: 15 },
];
/** Shown once their reports have been seen. */
const EXTRA_GAUGES = [
  { name: 'thrustPercent', label: 'Thrust', unit: '%', min: 0, max: 100 },
  { name: 'fuelRemaining', label: 'Fuel', unit: '%', min: 0, max: 100 },
  { name: 'rpm2', label: 'Second shaft', unit: 'rpm', min: 0, max: 65_000 },
];
const FACTS = { address: 'Address', commandMode: 'Command mode', offCondition: 'Last off condition' };

function healthLamps(values: Values): Panel {
  const lamps = Object.entries(HEALTH).map(([name, { label = name }]) => {
    const result = (values[name] as string[]).join(', ');
    return {
      label: `${label.replace(' health', '')}: ${result || 'not tested'}`,
      colour: result === 'Ok' ? GREEN : RED,
      state: result === '' ? ('off' as const) : ('on' as const),
    };
  });
  return { kind: 'lamps', label: 'Health check', lamps };
}

export const view = deviceView<Values>({
  initial: {},
  update(seen, { message, values }) {
    if (message?.from !== 'device') return seen;
    // The readings of two engines on one chain must not mix.
    return values.address === seen.address ? { ...seen, ...values } : values;
  },
  show(seen) {
    const facts = Object.entries(FACTS)
      .filter(([name]) => name in seen)
      .map(([name, label]) => ({ label, text: String(seen[name]) }));
    const gauges = [...GAUGES, ...EXTRA_GAUGES.filter(({ name }) => name in seen)].map(({ name, max, ...gauge }) => {
      const value = seen[name] as number | undefined;
      // Small engines turn twice as fast as large ones, so a scale doubles until its reading fits.
      return { ...gauge, value, max: max * 2 ** Math.ceil(Math.log2(Math.max(1, (value ?? 0) / max))) };
    });
    const state = { label: 'State', text: 'state' in seen ? stateText(seen.state) : 'Not reported yet' };
    return [
      { kind: 'facts', label: 'Engine', facts: [state, ...facts] },
      { kind: 'gauges', label: 'Readings', gauges },
      ...('starterHealth' in seen ? [healthLamps(seen)] : []),
    ];
  },
});
