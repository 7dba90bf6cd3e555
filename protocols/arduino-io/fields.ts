// 254 ends a message and 255 is "no input", so no value may use either.
import { binary, choice, type Field, inline, integer, integerType, type Layout, list } from '../kit/index.ts';
import { type Look, optional, parseNumber, type Reader, slotFor, spelling, text, u8 } from '../kit/index.ts';
import { type Wire, withParts } from '../kit/index.ts';

export const TERMINATOR = 254;
export const NULL = 255;
const LONGEST_REQUEST = 8;

export const byte = integerType({ ...binary(1), max: TERMINATOR - 1 });

const NULL_SLOT = slotFor('null');
const NULL_LOOK: Look = { info: { kind: 'number', readOnly: true }, show: () => '255 (ignored)' };

function skipNulls(reader: Reader): void {
  while (reader.left > 0 && reader.bytes[reader.pos] === NULL) {
    reader.add(NULL_SLOT, NULL_LOOK, reader.pos++, NULL, NULL);
  }
}

/** A byte of a request. The board skips any 255 before and after it. */
export const amidNulls = <F extends Field>(field: F): F => ({
  ...field,
  size: undefined,
  read(reader, slot) {
    skipNulls(reader);
    const value = field.read(reader, slot);
    skipNulls(reader);
    return value;
  },
});

export const parameter = ((spec) => amidNulls(byte(spec))) satisfies typeof byte;
export const optionalParameter = <T>(field: Field<T, 'value'>) => optional(field, (reader) => reader.left > 0);

export const requestLimit: Field<never, 'none'> = {
  mode: 'none',
  size: 0,
  read(reader) {
    if (reader.bytes.length < LONGEST_REQUEST) return undefined;
    const size = reader.bytes.filter((each) => each !== NULL).length + 1;
    if (size > LONGEST_REQUEST) reader.malformed(`The request has ${size} bytes, but ${LONGEST_REQUEST} is the most.`);
    return undefined;
  },
  write: () => undefined,
  describe: () => [],
};

/** A sign byte, then the magnitude in 7-bit digits, the lowest first. It takes the rest of the reply. */
const signAndDigits: Wire = {
  min: -Number.MAX_SAFE_INTEGER,
  max: Number.MAX_SAFE_INTEGER,
  read(reader, slot) {
    if (!reader.need(1, slot)) return undefined;
    const { bytes, pos, end } = reader;
    if (bytes[pos] > 1) return reader.fail(`The sign byte of ${slot.label} is ${bytes[pos]}, but must be 0 or 1.`);
    let magnitude = 0;
    for (let at = end - 1; at > pos; at--) {
      if (bytes[at] > 127) return reader.fail(`A 7-bit digit of ${slot.label} is ${bytes[at]}, but must be 0 to 127.`);
      magnitude = magnitude * 128 + bytes[at];
    }
    if (magnitude > Number.MAX_SAFE_INTEGER) return reader.fail(`${slot.label} has more than 53 bits.`);
    reader.pos = end;
    return bytes[pos] === 1 ? 0 - magnitude : magnitude;
  },
  // An int16 has three digits, and an int32 five.
  write(value) {
    const magnitude = Math.abs(value);
    const length = magnitude <= 2 ** 15 ? 3 : magnitude <= 2 ** 31 ? 5 : 8;
    return [value < 0 ? 1 : 0, ...Array.from({ length }, (_, place) => Math.floor(magnitude / 128 ** place) % 128)];
  },
};

export const signedNumber = (spec: { min?: number; max?: number } = {}) =>
  withParts(integer(signAndDigits, spec), {
    sign: u8({ names: { 0: 'positive', 1: 'negative' } }),
    digits: list(u8(), { label: 'Digits (7 bits, lowest first)' }),
  });

/** A number that may come as one byte or as a signed number. */
export function eitherForm<L extends Layout>(name: keyof L & string, small: L, large: L) {
  const form = spelling(
    text({ choices: ['byte', 'signed'], quiet: true, help: 'One byte of 0 to 252, or a sign byte and 7-bit digits.' }),
    (reader) => (reader.left > 1 ? 'signed' : 'byte'),
    (given) => (parseNumber(given[name]) > 252 || parseNumber(given[name]) < 0 ? 'signed' : undefined),
  );
  return inline({ form, number: choice('form', { byte: small, signed: large }) });
}
