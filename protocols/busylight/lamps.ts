// What the LED commands do, for the simulators and the views of both devices. LEDs go by their places.
import type { Colour, Panel, Values } from '../kit/index.ts';
import { codeAt, NO_LED, type Palette, placeOf, type Sequence } from './leds.ts';

export interface Lamps {
  steady: number[];
  /** -1 is a step with no LED lit. */
  flasher: number[];
  strober: number[];
}

export const UNLIT: Lamps = { steady: [], flasher: [], strober: [] };

const COLOURS: Record<string, Colour> = {
  white: 0xffffff,
  blue: 0x2060ff,
  red: 0xff2020,
  yellow: 0xffd000,
  green: 0x20d040,
};

const places = (palette: Palette, codes: unknown[] = []) => codes.map((code) => placeOf(String(code), palette));

/** The lamps after the command with this letter. */
export function obey(lamps: Lamps, letter: unknown, values: Values, palette: Palette): Lamps {
  const listed = () => places(palette, (values.leds as unknown[] | undefined) ?? [values.led]);
  if (letter === 'S' || letter === 'L') return { ...lamps, steady: listed(), flasher: [] };
  if (letter === 'F') return { ...lamps, steady: listed().length > 0 ? [] : lamps.steady, flasher: listed() };
  if (letter === '*') return { ...lamps, strober: listed() };
  return letter === 'X' ? UNLIT : lamps;
}

/** The lamps that a reply to `?` reports. */
export function reported({ leds, states, flasher, strober }: Values, palette: Palette): Lamps {
  const [flashing, strobing] = [flasher, strober].map((unit) => places(palette, (unit as Sequence).leds));
  const lit = ((leds ?? states) as string[]).flatMap((state, place) => (/^(Off|[_?])$/.test(state) ? [] : [place]));
  // An LED of a sequence is only lit for the moment.
  const steady = lit.filter((place) => !flashing.includes(place) && !strobing.includes(place));
  return { steady, flasher: flashing, strober: strobing };
}

/** What a device would report after so many steps of its sequences. `code` spells an LED. */
export function snapshot(lamps: Lamps, steps: number, code: (place: number) => unknown) {
  const statusOf = (sequence: number[]) =>
    sequence.length > 0 ? { run: 'Running', position: steps % sequence.length, leds: sequence.map(code) } : {};
  const flashing = lamps.flasher[steps % Math.max(2, lamps.flasher.length)];
  const isLit = (place: number) => lamps.steady.includes(place) || place === flashing;
  return { isLit, sequences: { flasher: statusOf(lamps.flasher), strober: statusOf(lamps.strober) } as Values };
}

/** The values of a reply to `?` that names LEDs by their letters. */
export function separatedReport(lamps: Lamps, steps: number, count: number, palette: Palette): Values {
  const code = (place: number) => codeAt(place, palette);
  const { isLit, sequences } = snapshot(lamps, steps, code);
  return { leds: Array.from({ length: count }, (_, place) => (isLit(place) ? code(place) : NO_LED)), ...sequences };
}

/** One lamp for each colour, and a white one for each further place in use. */
export function lampsPanel({ steady, flasher, strober }: Lamps, colours: string[]): Panel {
  const blinking = [...flasher, ...strober];
  const length = Math.min(16, Math.max(colours.length - 1, ...steady, ...blinking) + 1);
  const lamps = Array.from({ length }, (_, place) => ({
    label: `L${place} ${colours[place] ?? ''}`.trim(),
    colour: COLOURS[colours[place] ?? 'white'],
    state: steady.includes(place)
      ? ('on' as const)
      : blinking.includes(place)
        ? ('blinking' as const)
        : ('off' as const),
  }));
  return { kind: 'lamps', label: 'LEDs', lamps };
}
