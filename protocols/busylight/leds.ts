// The discrete LEDs of both devices: their codes, and the replies that report them.
import { type Field, group, inline, type Leaf, list, type Look, named, nameKey, optional } from '../kit/index.ts';
import { printable, quoted, UsageError, type Values, when, writeWith } from '../kit/index.ts';
import { byteOf, charOf, letters, LIST_ENDS, listEnd, number, oneOf, upTo } from './codes.ts';

export const BUSYLIGHT_CODES = 'BRrYG';
export const BUSYLIGHT_COLOURS = ['blue', 'red', 'red', 'yellow', 'green'];
export const NO_LED = '_';
const LONGEST_SEQUENCE = 64;

/** The place of a Busylight's LED in the standard unit, or -1. */
export const placeOf = (code: string): number => (/\d/.test(code) ? Number(code) : BUSYLIGHT_CODES.indexOf(code));

function nameOf(code: string): string {
  if (code === NO_LED || code === '?') return code === NO_LED ? 'off' : 'invalid';
  const colour = BUSYLIGHT_COLOURS[placeOf(code)];
  return `${colour ?? (/\d/.test(code) ? 'position' : 'custom colour')} (${code})`;
}

/** A Busylight's LED: a colour letter, a position or `_`. The value is that character. */
function ledCode(valid: RegExp): Leaf<string> {
  const help = 'B blue, R and r red, Y yellow, G green, _ none, or a position 0 to 9. A custom unit has other letters.';
  const info = { kind: 'text', formatted: true, default: 'G', help } as const;
  const look: Look = { info, show: ({ value }) => printable(nameOf(value as string)) };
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
          const code = word === 'off' ? NO_LED : (BUSYLIGHT_CODES[BUSYLIGHT_COLOURS.indexOf(word)] ?? String(input));
          if (valid.test(code)) return code;
          throw new UsageError(`must be one letter, digit or "_", or a standard colour, not ${quoted(input)}.`);
        },
        encode: (code) => [byteOf(code)],
      },
    ),
    describe: (slot) => [named(slot, info)],
  };
}

export const led = ledCode(/^\w$/);
const reportedLed = ledCode(/^[\w?]$/);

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
}

/** The state of the flasher or the strober. A position can be any character, so the `@` after it is what tells. */
export function sequenceStatus({ run, none, item, stops }: SequenceSpec) {
  const sequence = inline({
    position: number(LONGEST_SEQUENCE - 1),
    sequenceTag: oneOf('@', 'Sequence tag'),
    leds: upTo(stops, list(item)),
  });
  return group({
    run: letters({ [run[0]]: 'Stopped', [run[1]]: 'Running' }),
    sequence: optional(sequence, ({ bytes, pos }) => bytes[pos + 1] === byteOf('@')),
    noSequence: when((values) => !values.leds, 'there is no sequence', oneOf(none, 'No sequence')),
  });
}

const tags = { ledsTag: oneOf('L', 'LEDs tag'), flasherTag: oneOf('F', 'Flasher tag') };
const stroberTag = oneOf('S', 'Strober tag');
const fieldEnd = oneOf('$', 'End of field');
const separated = sequenceStatus({ run: 'SR', none: '_X', item: reportedLed, stops: '$' });

/** The reply to `?` of Busylight firmware 2, which later readerboards send too. */
export const separatedStatus = {
  ledsTag: tags.ledsTag,
  leds: upTo('$', list(reportedLed, { default: Array<string>(7).fill(NO_LED) })),
  ledsEnd: fieldEnd,
  flasherTag: tags.flasherTag,
  flasher: separated,
  flasherEnd: fieldEnd,
  stroberTag,
  strober: separated,
  stroberEnd: fieldEnd,
};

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
export function statusSummary(values: Values, name = (code: unknown) => nameOf(String(code))): string {
  const states = (values.states ?? []) as string[];
  const lit = values.leds
    ? (values.leds as string[]).filter((code) => code !== NO_LED).map((code) => nameOf(code))
    : states.flatMap((state, place) => (state === 'On' ? [name(place)] : []));
  const sequences = (['flasher', 'strober'] as const).map((unit) => {
    const { run, leds } = values[unit] as Sequence;
    return leds ? `${unit} ${String(run).toLowerCase()}: ${leds.map((code) => name(code)).join(', ')}` : `no ${unit}`;
  });
  return [`Lit: ${lit.join(', ') || 'none'}`, ...sequences].join('; ');
}
