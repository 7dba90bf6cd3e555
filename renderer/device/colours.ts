// Colours in words, for those who cannot tell them apart and for screen readers.
import type { Colour } from '../../protocols/kit/view.ts';

/** Each name holds up to that hue, in degrees. */
const HUES: [number, string][] = [
  [15, 'red'],
  [36, 'orange'],
  [46, 'amber'],
  [75, 'yellow'],
  [160, 'green'],
  [195, 'cyan'],
  [255, 'blue'],
  [285, 'violet'],
  [325, 'magenta'],
  [345, 'pink'],
  [360, 'red'],
];

const channels = (colour: Colour) => [colour >> 16, (colour >> 8) & 255, colour & 255];

export const cssColour = (colour: Colour): string => `#${colour.toString(16).padStart(6, '0')}`;

/** An LED at a tenth of its power is plainly lit, and a screen's pixel is not. This keeps the hue. */
export function asLit(colour: Colour): string {
  const most = Math.max(1, ...channels(colour));
  const gain = (90 + (165 * most) / 255) / most;
  return `rgb(${channels(colour)
    .map((part) => Math.round(part * gain))
    .join(' ')})`;
}

export function colourName(colour: Colour): string {
  const [red, green, blue] = channels(colour);
  const most = Math.max(red, green, blue);
  const spread = most - Math.min(red, green, blue);
  if (most === 0) return 'off';
  const sixths =
    most === red ? (green - blue) / spread : most === green ? 2 + (blue - red) / spread : 4 + (red - green) / spread;
  const hue = (60 * sixths + 360) % 360;
  const name = spread < most / 5 ? 'white' : HUES.find(([upTo]) => hue < upTo)![1];
  return most < 80 ? `dim ${name}` : name;
}

/** `12 of 60 lit: 10 red, 2 blue` */
export function litText(colours: Colour[]): string {
  const lit = colours.filter((colour) => colour !== 0);
  if (lit.length === 0) return `All ${colours.length} off`;
  const byName = new Map<string, number>();
  for (const name of lit.map(colourName)) byName.set(name, (byName.get(name) ?? 0) + 1);
  const counts = [...byName].toSorted(([, a], [, b]) => b - a);
  if (counts.length === 1) return `${lit.length} of ${colours.length} lit, ${counts[0][0]}`;
  const named = counts.slice(0, 3).map(([name, count]) => `${count} ${name}`);
  return `${lit.length} of ${colours.length} lit: ${named.join(', ')}${counts.length > 3 ? ' and more' : ''}`;
}
