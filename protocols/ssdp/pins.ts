// Pins: their ids, their data types and their values.
import { binary, bool, bytes, choice, derived, f32le, type Field, type FieldInfo, group } from '../kit/index.ts';
import { i16le, i32le, i8, inline, leaf, type Leaf, Node, parseNumber, quoted, sizeOf } from '../kit/index.ts';
import { slotFor, text, u16le, u32le, u8, UsageError, type Context, memory, type Values } from '../kit/index.ts';

const WORD = binary(2, ({ options }) => (options.dateTimeOrder === 'big' ? 'big' : 'little'));

/** Some bits of a packed word: number = bits × step + base. */
interface Part {
  name: string;
  low: number;
  width: number;
  step?: number;
  base?: number;
  range?: [number, number];
}

const TIME: Part[] = [
  { name: 'hour', low: 11, width: 5, range: [0, 23] },
  { name: 'minute', low: 5, width: 6, range: [0, 59] },
  { name: 'second', low: 0, width: 5, step: 2, range: [0, 59] },
];
const DATE: Part[] = [
  { name: 'year', low: 9, width: 7, base: 2000 },
  { name: 'month', low: 5, width: 4, range: [1, 12] },
  { name: 'day', low: 0, width: 5, range: [1, 31] },
];

const bitsOf = (word: number, { low, width }: Part) => (word >> low) & ((1 << width) - 1);
const numberOf = (word: number, part: Part) => bitsOf(word, part) * (part.step ?? 1) + (part.base ?? 0);
const spell = (word: number, parts: Part[]) =>
  parts.map((part) => String(numberOf(word, part)).padStart(2, '0')).join(parts === TIME ? ':' : '-');
const exists = (word: number, parts: Part[]) =>
  parts.every(
    (part) => !part.range || (numberOf(word, part) >= part.range[0] && numberOf(word, part) <= part.range[1]),
  );

const PART_INFO: FieldInfo = { kind: 'number', readOnly: true };
const PART_LOOK = { info: PART_INFO, show: ({ value }: Node) => String(value) };

/** Time16 or Date16. The value is its text, and its parts are in the tree. */
function packed(parts: Part[], example: string, wanted: string): Leaf<string> {
  const slots = parts.map(({ name }) => slotFor(name));
  function wordOf(input: unknown): number {
    const typed = String(input).split(/[:-]/).map(parseNumber);
    const bits = parts.map(({ step = 1, base = 0 }, i) => Math.floor((typed[i] - base) / step));
    if (typed.length > parts.length || !bits.every((each, i) => each >= 0 && each < 1 << parts[i].width)) return NaN;
    return bits.reduce((word, each, i) => word | (each << parts[i].low), 0);
  }
  const whole = leaf<string>(
    { help: `As ${example}.` },
    {
      info: { kind: 'text', formatted: true, default: example },
      size: 2,
      decode: (reader, slot) => spell(WORD.read(reader, slot)!, parts),
      raw: wordOf,
      parse(input, { unchecked }) {
        const word = wordOf(input);
        if (word >= 0 && (unchecked || exists(word, parts))) return spell(word, parts);
        throw new UsageError(`must be ${wanted} such as ${example}, not ${quoted(input)}.`);
      },
      encode: (value, writer) => WORD.write(wordOf(value), writer),
    },
  );
  return {
    ...whole,
    read(reader, slot) {
      const value = whole.read(reader, slot);
      if (value === undefined) return undefined;
      const node = reader.nodes.at(-1)!;
      const word = node.raw as number;
      node.children = parts.map((part, i) => {
        const child = new Node(slots[i], PART_LOOK, node.at, 2, bitsOf(word, part), numberOf(word, part));
        child.mask = ((1 << part.width) - 1) << part.low;
        return child;
      });
      if (!exists(word, parts)) {
        reader.unchecked = true;
        reader.warn(`${value} is not ${wanted}.`, node);
      }
      return value;
    },
    describe: (slot) =>
      whole.describe(slot).map((field) => ({ ...field, fields: slots.map((each) => ({ ...PART_INFO, ...each })) })),
  };
}

/** A length byte, then that many bytes. */
export const counted = (name: string, field: Field<string, 'value'>) =>
  inline({ [`${name}Length`]: sizeOf(name, u8({ label: 'Length' })), [name]: field });

const plain = (value: Field<unknown, 'value'>) => ({ value });
const DATA_TYPES = {
  0: ['Bool', plain(bool(u8(), { words: ['false', 'true'] }))],
  1: ['SByte', plain(i8())],
  2: ['Byte', plain(u8())],
  3: ['Int16', plain(i16le())],
  4: ['UInt16', plain(u16le())],
  5: ['Int32', plain(i32le())],
  6: ['UInt32', plain(u32le())],
  9: ['ByteArray', { run: counted('value', bytes()) }],
  10: ['String', { run: counted('value', text()) }],
  11: ['Float', plain(f32le())],
  12: ['Time16', plain(packed(TIME, '20:12:58', 'a time of day'))],
  13: ['Date16', plain(packed(DATE, '2020-11-25', 'a date of 2000 to 2127'))],
} as const;

export const pinId = u8({ label: 'Pin ID', default: 1, max: 254, help: '255 is reserved as invalid.' });
const type = u8({
  label: 'Pin type',
  names: Object.fromEntries(Object.entries(DATA_TYPES).map(([code, [name]]) => [code, name])),
  strict: true,
});

/** A pin value packet. */
export const pinValue = group({
  pin: pinId,
  type,
  data: choice('type', Object.fromEntries(Object.values(DATA_TYPES).map(([name, layout]) => [name, layout]))),
});

export const pinMetadata = group({
  pin: pinId,
  type,
  nameText: counted('name', text({ label: 'Pin name', default: 'Fan' })),
});

/** A value's size by its type code; 0 where a length byte gives it. */
const SIZES = [1, 1, 1, 2, 2, 4, 4, undefined, undefined, 0, 0, 4, 2, 2];

export function holdsPinValues(message: Uint8Array, from: number): boolean {
  let at = from;
  while (at < message.length)
    at += 2 + (SIZES[message[at + 1]] === 0 ? 1 + message[at + 2] : (SIZES[message[at + 1]] ?? NaN));
  return at > from && at === message.length;
}

/** A device ID is often a date and a time of manufacture, in an order that is not settled. */
export const manufactured = derived(
  ({ deviceId }) => {
    const halves = [(deviceId as number) & 0xffff, (deviceId as number) >>> 16];
    const readings = [halves, [halves[1], halves[0]]]
      .filter(([date, time]) => exists(date, DATE) && exists(time, TIME))
      .map(([date, time]) => `${spell(date, DATE)} ${spell(time, TIME)}`);
    return readings.join(' or ') || undefined;
  },
  { label: 'Perhaps made on' },
);

/** The names that metadata has given to pin IDs. */
export const pinNames = memory<Record<number, string>>({}, (names, { status, message, values }) => {
  if (status !== 'ok' || message?.name !== 'Metadata') return names;
  const news = (values.pins as Values[]).filter(({ pin, name }) => names[pin as number] !== name);
  return news.length === 0 ? names : { ...names, ...Object.fromEntries(news.map(({ pin, name }) => [pin, name])) };
});

export function pinLabel(pin: unknown, context: Context): string {
  const name = pinNames.of(context)[pin as number];
  return name ? `${name} (pin ${pin})` : `Pin ${pin}`;
}
