// The values that sensor packets carry.
import { binary, choice, dynamic, type Field, i32be, type IntegerSpec, named, parseNumber } from '../kit/index.ts';
import { type FieldInfo, type Look, nameKey, quoted, u16be, u16le, u32be, UsageError } from '../kit/index.ts';
import { withMarkers, writeWith } from '../kit/index.ts';

const ILLEGAL = 'illegal (no reading)';
/** The card skips any packet whose data starts so. */
const SKIPPED = 0xffffffff;
const WORD = binary(4);

/** `FF FB 00 03` is "-5.3": the lower word is the digits after the point. */
const decimalText = (raw: number) => `${raw >> 16}.${raw & 0xffff}`;

function decimalWord(input: unknown): number {
  const typed = typeof input === 'number' ? String(Number(input.toFixed(5))) : String(input).trim();
  const [, whole, digits = '0'] = /^([+-]?\d+)(?:\.(\d+))?$/.exec(typed) ?? [];
  if (whole === undefined || Number(whole) < -0x8000 || Number(whole) > 0x7fff || Number(digits) > 0xffff) {
    throw new UsageError(`must be -32768 to 32767 with one decimal digit, not ${quoted(input)}.`);
  }
  if (/^0+[1-9]/.test(digits) || (/^-0+$/.test(whole) && Number(digits) > 0)) {
    throw new UsageError(`cannot be ${typed}: the format has no -0.1 to -0.9, and no 0 straight after the point.`);
  }
  return ((Number(whole) << 16) | Number(digits)) >>> 0;
}

interface SplitSpec {
  label?: string;
  unit?: string;
  default: number;
  /** The word that means "no reading". */
  illegal?: number;
  /** The illegal word is also a true zero. */
  ambiguous?: boolean;
  /** Cards discard a reading outside these. */
  believed?: [number, number];
}

/** An integer word and a fraction word, read as the option `fraction` says. */
export function splitWord(spec: SplitSpec): Field<number | string, 'value'> {
  const { label, unit, illegal = SKIPPED, ambiguous, believed } = spec;
  const suffix = unit ? ` ${unit}` : '';
  const markers = new Map([[SKIPPED, 'skipped']]);
  if (!ambiguous) markers.set(illegal, 'illegal');
  const help = 'Takes one decimal digit, or "illegal" for no reading.';
  const info: FieldInfo = { kind: 'number', unit, min: -32768, max: 32767, step: 0.1, default: spec.default, help };

  function variant(textOf: (raw: number) => string, toWord: (input: unknown) => number) {
    const look: Look = {
      info,
      show({ raw }) {
        if (markers.has(raw as number)) return ILLEGAL;
        return `${textOf(raw as number)}${suffix}${raw === illegal ? ` or ${ILLEGAL}` : ''}`;
      },
    };
    function wordOf(input: unknown): number {
      const word = nameKey(String(input));
      if (word === 'illegal' || word === 'skipped') return word === 'illegal' ? illegal : SKIPPED;
      return toWord(typeof input === 'string' && unit ? input.replace(unit, '') : input);
    }
    // "25.10" stays text, because the number 25.1 is other bytes.
    const valueOf = (raw: number) => markers.get(raw) ?? (/\.\d+0$/.test(textOf(raw)) ? textOf(raw) : +textOf(raw));
    const field: Field<number | string, 'value'> = {
      mode: 'value',
      size: 4,
      label,
      read(reader, slot) {
        const at = reader.pos;
        const raw = WORD.read(reader, slot);
        if (raw === undefined) return undefined;
        const reading = Number(textOf(raw));
        const node = reader.add(slot, look, at, raw, raw !== 0 && markers.has(raw) ? ILLEGAL : reading);
        if (believed && !markers.has(raw) && (reading < believed[0] || reading > believed[1])) {
          reader.warn(`Cards discard a reading outside about ${believed.join(' to ')}${suffix}.`, node);
        }
        return valueOf(raw);
      },
      write: writeWith<number | string>(
        {},
        {
          info,
          parse: (input) => valueOf(wordOf(input)),
          encode: (value, writer) => WORD.write(wordOf(value), writer),
        },
      ),
      describe: (slot) => [named(slot, info)],
    };
    return field;
  }

  const decimal = variant(decimalText, decimalWord);
  const binaryPoint = variant((raw) => String((raw | 0) / 0x10000), binaryWord);
  return dynamic(decimal, (_, { options }) => (options.fraction === 'binary' ? binaryPoint : decimal));
}

function binaryWord(input: unknown): number {
  const word = Math.round(parseNumber(input) * 0x10000);
  if (word !== (word | 0)) throw new UsageError(`must be -32768 to 32767, not ${quoted(input)}.`);
  return word >>> 0;
}

export const concentration = (label: string) =>
  withMarkers(i32be({ label, names: { [-1]: 'illegal' }, min: 0, default: 20, help: 'Probably in µg/m³.' }));

export const SECONDS_A_DAY = 86_400;
const twoDigits = (number: number) => String(Math.floor(number)).padStart(2, '0');
export const clockText = (seconds: number) =>
  [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(twoDigits).join(':');

export const timeOfDay = (label: string) =>
  i32be({
    label,
    unit: 's',
    min: 0,
    max: SECONDS_A_DAY - 1,
    help: 'Seconds since midnight: 3600 is one o’clock.',
    show: (seconds) => (seconds < 0 ? undefined : `${clockText(seconds)} (${seconds} s)`),
  });

const index = { label: 'Program index', help: 'Counts from 0.' } satisfies IntegerSpec;
const ignored = u16be({ hex: true, quiet: true });
export const programIndex = choice((_, { options }) => options.programIndex, {
  card: { program: u16le(index), ignored },
  u16be: { program: u16be(index), ignored },
  u32be: { program: u32be(index) },
});

const DIGIT_CODES = [0xf708, 0x7788, 0xb748, 0x37c8, 0xd728, 0x57a8, 0x9768, 0x17e8, 0xe718, 0x6798];

/** The lower half of a key's code, its button, and what the card does. */
const KEYS: [code: number, button: string, action: string][] = [
  [0x4fb0, 'Mute', 'Mute switch'],
  [0xaf50, 'Red switch', 'Screen switch'],
  ...DIGIT_CODES.map((code, digit): [number, string, string] => [
    code,
    `Number ${digit}`,
    `Program selection, ${digit}`,
  ]),
  [0x8778, 'EPG', 'All program loops'],
  [0xfd02, 'RECALL', 'Single program loop'],
  [0xa758, 'MENU', 'Unused'],
  [0xc738, 'EXIT', 'Reset'],
  [0xff00, 'CH Up', 'Previous show'],
  [0x7f80, 'CH Down', 'Next show'],
  [0x3fc0, 'VOL Left', 'Decrease brightness by one'],
  [0xbf40, 'VOL Right', 'Brightness plus one'],
  [0x07f8, 'OK', 'Play/stop'],
  [0xdf20, 'STA', 'Unused'],
  [0x27d8, 'FAV', 'Unused'],
  [0x2fd0, 'INFO', 'Unused'],
  [0xcf30, 'FIND', 'Unused'],
  [0x857a, 'SUB-T', 'Unused'],
  [0x47b8, 'TV/R', 'Screen test'],
  [0x8f70, 'AUDIO', 'Screen test white'],
  [0x659a, 'TTX', 'Unused'],
  [0x5fa0, 'CARD', 'Screen test red'],
  [0x6f90, 'MAILBOX', 'Screen test green'],
  [0x3dc2, 'MP', 'Screen test blue'],
];
const REMOTE = 0xfe000000;

export const key = u32be({
  hex: true,
  default: 'Mute',
  names: Object.fromEntries(KEYS.map(([code, button]) => [REMOTE + code, button])),
  show(raw) {
    const known = KEYS.find(([code]) => REMOTE + code === raw);
    return known && `${known[1]}: ${known[2]}`;
  },
});

export const disturbsScreen = (button: unknown): boolean =>
  KEYS.some(([, name, action]) => name === button && /^(Screen|Reset)/.test(action));
