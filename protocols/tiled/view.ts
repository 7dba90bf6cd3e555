// Each Arduino's LEDs, as the commands to it and its STATUS updates leave them. Fades are shown at their end.
import { deviceView, hexNumber, type Panel } from '../kit/index.ts';
import { CHANNELS, type Levels, levelsAfter } from './fields.ts';
import { LED_CHANGES, status } from './messages.ts';

const MOST_TILES = 16;

/** By destination. */
type Tiles = Record<string, Levels>;

function panelsOf(label: string, levels: Levels): Panel[] {
  const lamps = CHANNELS.map(({ name, led, colour }) => ({
    label: `${led} ${levels[name] ?? 0}`,
    colour,
    state: levels[name] > 0 ? ('on' as const) : ('off' as const),
  }));
  return [{ kind: 'lamps', label, lamps }];
}

export const view = deviceView<Tiles>({
  initial: {},
  update(tiles, { message, values }) {
    const change = LED_CHANGES.get(message);
    if (!change && message !== status.update) return tiles;
    const { destination } = values;
    const key = typeof destination === 'number' ? `Arduino ${hexNumber(destination, 4)}` : String(destination);
    if (!(key in tiles) && Object.keys(tiles).length >= MOST_TILES) return tiles;
    if (!change)
      return { ...tiles, [key]: Object.fromEntries(CHANNELS.map(({ name }) => [name, Number(values[name])])) };
    const keys = destination === 'All devices' ? [...Object.keys(tiles), key] : [key];
    return {
      ...tiles,
      ...Object.fromEntries(keys.map((each) => [each, levelsAfter(tiles[each] ?? {}, values, change)])),
    };
  },
  show: (tiles) =>
    Object.keys(tiles).length === 0
      ? panelsOf('No LED command yet', {})
      : Object.entries(tiles).flatMap(([label, levels]) => panelsOf(label, levels)),
});
