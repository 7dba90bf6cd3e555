import { bool, type Field, flags, float, inline, nameKey, parseArray, retold, spelling, u8 } from '../kit/index.ts';
import { hexNumber, type Values, when } from '../kit/index.ts';

/** The channels that have an intensity, in wire order, with their bit of the LED mask. */
export const CHANNELS = [
  { name: 'red', led: 'RED_LED', colour: 0xff2020 },
  { name: 'green', led: 'GREEN_LED', colour: 0x20e040 },
  { name: 'blue', led: 'BLUE_LED', colour: 0x3060ff },
  { name: 'amber', led: 'AMBER_LED', colour: 0xffb000 },
  { name: 'coolWhite', led: 'COOLWHITE_LED', colour: 0xe0f0ff },
  { name: 'warmWhite', led: 'WARMWHITE_LED', colour: 0xffe0b0 },
] as const;

/** Flags with names for the empty and the full mask, which can be typed too. */
function mask(names: Record<number, string>, none: string, all: string, full: number, spec: { label: string }) {
  const field = flags(u8(), names, { ...spec, none, help: `${all} and ${none} may be given too.` });
  const shorthand = new Map([
    [nameKey(none), 0],
    [nameKey(all), full],
  ]);
  const expand = (item: unknown) => shorthand.get(nameKey(String(item))) ?? item;
  const typed: Field<string[], 'value'> = {
    ...field,
    write: (writer, slot, input) =>
      field.write(writer, slot, Array.isArray(input) ? parseArray(input).map(expand) : expand(input)),
  };
  return retold(typed, ({ raw }) => (raw === full ? `${all} (${hexNumber(full)})` : undefined));
}

const LEDS = { ...Object.fromEntries(CHANNELS.map(({ led }, bit) => [1 << bit, led])), 0x40: 'INFRARED' };
// Blue and green really are the other way round here.
const SENSORS = { 0x01: 'RED_CS', 0x02: 'BLUE_CS', 0x04: 'GREEN_CS', 0x08: 'AMBER_CS' };

export const masks = {
  leds: mask(LEDS, 'NO_LEDS', 'ALL_LEDS', 0x3f, { label: 'LED colors' }),
  sensors: mask(SENSORS, 'NO_CS', 'ALL_CS', 0x0f, { label: 'Color sensors' }),
};

export const intensities = { red: u8(), green: u8(), blue: u8(), amber: u8(), coolWhite: u8(), warmWhite: u8() };

export const duration = u8({ label: 'Time duration', unit: 's', help: '0 is at once.' });

/** A duration that is sent unless the user says otherwise, but need not be received. */
export const usualDuration = inline({
  hasDuration: spelling(bool(u8(), { default: true, quiet: true }), (reader) => reader.left > 0),
  duration: when((values) => values.hasDuration, 'hasDuration is set', duration),
});

export const deviceId = u8({
  label: 'Device ID',
  hex: true,
  default: 0xd0,
  help: 'The low byte of its destination.',
  show: (id) => (id === 0xff ? 'All devices (0xFF)' : undefined),
});

export const deviceStatus = u8({
  names: { 0: 'Unknown', 1: 'Online and responsive', 2: 'Online but unresponsive', 3: 'Offline' },
});

export const coordinate = () => float(8, ({ options }) => (options.doubleOrder === 'big' ? 'big' : 'little'));

export type Levels = Record<string, number>;

/** The intensities after an LED command has run its course. `change` is given the old one and the command's. */
export function levelsAfter(levels: Levels, values: Values, change: (old: number, given: number) => number): Levels {
  const leds = parseArray(values.leds);
  const after = ({ name, led }: (typeof CHANNELS)[number]) => {
    const old = levels[name] ?? 0;
    return [name, leds.includes(led) ? Math.max(0, Math.min(255, change(old, Number(values[name])))) : old];
  };
  return Object.fromEntries(CHANNELS.map(after));
}
