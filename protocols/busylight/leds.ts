// The discrete LEDs of both devices: their codes, and the replies that report them.
import { type Field, group, inline, type Leaf, list, type Look, named, nameKey, optional } from '../kit/index.ts';
import { printable, quoted, u8, UsageError, type Values, when, writeWith } from '../kit/index.ts';
import { byteOf, charOf, fieldEnd, letters, LIST_ENDS, listEnd, number, oneOf, upTo } from './codes.ts';
import { TIMING_TAG } from './command-ends.ts';

/** The letters and the colours of a standard unit's LEDs, by place. */
export interface Palette {
  codes: string;
  colours: string[];
}

export const BUSYLIGHT: Palette = { codes: 'BRrYG', colours: ['blue', 'red', 'red', 'yellow', 'green'] };
export const NO_LED = '_';
const LONGEST_SEQUENCE = 64;

export const isLedCode = (byte: number): boolean => /\w/.test(charOf(byte));

/** The place of an LED in the standard unit, or -1. */
export const placeOf = (code: string, { codes }: Palette): number =>
  /\d/.test(code) ? Number(code) : codes.indexOf(code);
export const codeAt = (place: number, { codes }: Palette): string => codes[place] ?? (place < 0 ? NO_LED : `${place}`);

function nameOf(code: string, palette: Palette): string {
  if (code === NO_LED || code === '?') return code === NO_LED ? 'off' : 'invalid';
  if (code === '*') return 'all';
  const colour = palette.colours[placeOf(code, palette)];
  return `${colour ?? (/\d/.test(code) ? 'position' : 'custom colour')} (${code})`;
}

/** A colour letter, a position or `_`, or what else is `valid`. The value is that character. */
export function ledCode(palette: Palette, valid = /^\w$/): Leaf<string> {
  const standard = [...palette.codes].map((code, place) => `${code} ${palette.colours[place]}`).join(', ');
  const help = `${standard}, _ none, or a position 0 to 9. A custom unit has other letters.`;
  const info = { kind: 'text', formatted: true, default: 'G', help } as const;
  const look: Look = { info, show: ({ value }) => printable(nameOf(value as string, palette)) };
  return {
    mode: 'value',
    size: 1,
    info,
    read(reader, slot) {
      if (!reader.need(1, slot)) return undefined;
      const code = charOf(reader.bytes[reader.pos++]);
      const node = reader.add(slot, look, reader.pos - 1, byteOf(code), code);
      if (valid.test(code)) return code;
      node.text = `"${printable(code)}"`;
      reader.malformed(`${node.text} is no LED code, which is a letter, a digit or "_".`, node);
      return code;
    },
    write: writeWith<string>(
      {},
      {
        info,
        parse(input) {
          const word = nameKey(String(input));
          const code = word === 'off' ? NO_LED : (palette.codes[palette.colours.indexOf(word)] ?? String(input));
          if (valid.test(code)) return code;
          throw new UsageError(`must be one letter, digit or "_", or a standard colour, not ${quoted(input)}.`);
        },
        encode: (code) => [byteOf(code)],
      },
    ),
    describe: (slot) => [named(slot, info)],
  };
}

const tenths = (label: string) =>
  u8({ label, scale: 0.1, offset: -4.8, min: 0, max: 6.3, unit: 's', strict: true, help: 'For firmware of 2024 on.' });

/** How a later flasher fades each LED in and out. */
export const timing = optional(
  inline({
    timingTag: oneOf('/', 'Timing tag'),
    upTime: tenths('Fade-in time'),
    onTime: tenths('On time'),
    downTime: tenths('Fade-out time'),
    offTime: tenths('Off time'),
  }),
  ({ bytes, pos }) => bytes[pos] === TIMING_TAG,
);

/** The LEDs of an F, * or L command. */
export const ledList = <T>(item: Field<T, 'value'>, initial: T[]) => ({
  leds: upTo(LIST_ENDS, list(item, { max: LONGEST_SEQUENCE, strict: true, default: initial })),
  listEnd,
});

interface SequenceSpec {
  /** The characters for stopped and running. */
  run: string;
  /** The characters that stand for no sequence. */
  none: string;
  item: Field<unknown, 'value'>;
  stops: string;
  /** Later firmware puts its timing first. */
  timed?: boolean;
}

/** The state of the flasher or the strober. A position can be any character, so the `@` after it is what tells. */
function sequenceStatus({ run, none, item, stops, timed }: SequenceSpec) {
  const sequence = inline({
    position: number(LONGEST_SEQUENCE - 1),
    sequenceTag: oneOf('@', 'Sequence tag'),
    leds: upTo(stops, list(item)),
  });
  return group({
    ...(timed && { timing }),
    run: letters({ [run[0]]: 'Stopped', [run[1]]: 'Running' }),
    sequence: optional(sequence, ({ bytes, pos }) => bytes[pos + 1] === byteOf('@')),
    noSequence: when((values) => !values.leds, 'there is no sequence', oneOf(none, 'No sequence')),
  });
}

const tags = { ledsTag: oneOf('L', 'LEDs tag'), flasherTag: oneOf('F', 'Flasher tag') };
const stroberTag = oneOf('S', 'Strober tag');

/** The reply to `?` of Busylight firmware 2, which later readerboards send too. */
export function separatedStatus(count: number, palette: Palette) {
  const item = ledCode(palette, /^[\w?]$/);
  const sequence = sequenceStatus({ run: 'SR', none: '_X', item, stops: '$', timed: true });
  return {
    ledsTag: tags.ledsTag,
    leds: upTo('$', list(item, { default: Array<string>(count).fill(NO_LED) })),
    ledsEnd: fieldEnd,
    flasherTag: tags.flasherTag,
    flasher: sequence,
    flasherEnd: fieldEnd,
    stroberTag,
    strober: sequence,
    stroberEnd: fieldEnd,
  };
}

/** The reply to `?` without `$`: a 0 or 1 for each LED, and digits in the sequences. */
export function plainStatus(count: number, colours: string[], item: Field<unknown, 'value'>) {
  const state = letters({ 0: 'Off', 1: 'On' });
  const itemLabel = (index: number) => `L${index} ${colours[index] ?? ''}`.trim();
  const sequence = sequenceStatus({ run: '01', none: 'X', item, stops: 'S' });
  return {
    ledsTag: tags.ledsTag,
    states: list(state, { label: 'LEDs', count, itemLabel }),
    flasherTag: tags.flasherTag,
    flasher: sequence,
    stroberTag,
    strober: sequence,
  };
}

export interface Sequence {
  run: unknown;
  leds?: unknown[];
}

/** `lit: green (G); flasher running: blue (B), red (R); strober: no sequence` */
export function statusSummary(values: Values, palette: Palette): string {
  const name = (code: unknown) => nameOf(String(code), palette);
  const states = (values.states ?? []) as string[];
  const lit = values.leds
    ? (values.leds as string[]).filter((code) => code !== NO_LED).map(name)
    : states.flatMap((state, place) => (state === 'On' ? [name(place)] : []));
  const sequences = (['flasher', 'strober'] as const).map((unit) => {
    const { run, leds } = values[unit] as Sequence;
    return leds ? `${unit} ${String(run).toLowerCase()}: ${leds.map((code) => name(code)).join(', ')}` : `no ${unit}`;
  });
  return [`Lit: ${lit.join(', ') || 'none'}`, ...sequences].join('; ');
}
