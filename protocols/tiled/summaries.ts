// One line a frame: whom it is for, then what its body says.
import { type Frame, hexNumber, parseArray, type Values } from '../kit/index.ts';
import { CHANNELS } from './fields.ts';

/** The destination, then `describe`'s words for the body. */
export const addressed =
  (describe: (values: Values) => string) =>
  (_: unknown, { values }: Frame): string => {
    const { destination } = values;
    return `${typeof destination === 'number' ? hexNumber(destination, 4) : destination}: ${describe(values)}`;
  };

const level = (values: Values, name: string) => `${name.replace('W', ' w')} ${values[name]}`;

export const allLevels = (values: Values): string => CHANNELS.map(({ name }) => level(values, name)).join(', ');

/** An intensity counts only where the mask selects its LED. */
export function selectedLevels(values: Values): string {
  const leds = parseArray(values.leds);
  const levels = CHANNELS.filter(({ led }) => leds.includes(led)).map(({ name }) => level(values, name));
  return [...levels, ...(leds.includes('INFRARED') ? ['infrared'] : [])].join(', ') || 'no LEDs';
}

export const fadedLevels = (values: Values): string =>
  selectedLevels(values) + (values.duration ? ` over ${values.duration} s` : '');

export function deviceStates({ devices }: Values): string {
  const state = ({ deviceId, deviceStatus }: Values) =>
    `${hexNumber(Number(deviceId))} ${typeof deviceStatus === 'number' ? 'status ' : ''}${String(deviceStatus).toLowerCase()}`;
  const all = devices as Values[];
  return all.slice(0, 5).map(state).join(', ') + (all.length > 5 ? ` … ${all.length} in all` : '') || 'no devices';
}
