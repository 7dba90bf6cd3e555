import { type Context, decimal, digits, type Field, fromLatin1, hexDigit, inline, integer } from '../kit/index.ts';
import { failExpecting, leaf, optional, printable, quoted, type Reader, skipText } from '../kit/index.ts';
import { hexNumber, paddedHex, spelling, text, type TextSpec, toLatin1, UsageError } from '../kit/index.ts';
import { MAX_DATA } from './framing.ts';

/** Text that makes the frame malformed unless it matches `pattern`, which `wanted` puts in words. */
export function restricted(pattern: RegExp, wanted: string, spec: TextSpec): Field<string, 'value'> {
  const field = text(spec);
  return {
    ...field,
    read(reader, slot) {
      const value = field.read(reader, slot);
      if (value !== undefined && !reader.partial && !pattern.test(value)) {
        reader.malformed(`${slot.label} must be ${wanted}, not "${printable(value)}".`, reader.nodes.at(-1));
      }
      return value;
    },
    write(writer, slot, input) {
      const value = field.write(writer, slot, input);
      if (value !== undefined && !writer.unchecked && !pattern.test(value)) {
        writer.refuse(writer.form.at(-1)!, `must be ${wanted}, not ${quoted(value)}.`);
      }
      return value;
    },
  };
}

export const dataText = (spec: TextSpec) =>
  restricted(/^[a-zA-Z\d, ]*$/, 'letters, digits, commas and spaces', { max: MAX_DATA, ...spec });

function digitsAhead({ bytes, pos, end }: Reader): number {
  let at = pos;
  while (at < end && hexDigit(bytes[at]) >= 0) at++;
  return at - pos;
}

const fourDigits = digits(16, { most: 4, width: 4 });

/** The spec's examples have two digits where its text asks for four. */
export const register = integer(
  {
    ...fourDigits,
    read(reader, slot) {
      const count = digitsAhead(reader);
      const next = String.fromCharCode(reader.bytes[reader.pos + count]);
      if (count > 4 || (count < reader.left && next !== ',' && next !== ' ')) {
        return failExpecting(reader, 'a register number of 4 hex digits');
      }
      if (count > 0 && count < 4 && !reader.partial) {
        reader.warn(`The register number has ${count} of its 4 digits. Devices answer that with error 0x17.`);
      }
      return fourDigits.read(reader, slot);
    },
  },
  { hex: true },
);

export const optionDigits = ({ options }: Pick<Context, 'options'>): number => Number(options.registerBits) / 4;
const MOST_DIGITS = MAX_DATA - 5;
const plain = (value: bigint) => (value <= Number.MAX_SAFE_INTEGER ? Number(value) : String(value));

/** Any number of hex digits: a number, or a decimal string past 2^53. */
const value = leaf<number | string>(
  { help: 'Padded to the width of the option registerBits, unless digits is given.' },
  {
    info: { kind: 'number', hex: true, step: 1, min: 0, max: 0xffffffff, default: 0 },
    decode(reader) {
      const count = digitsAhead(reader);
      if (count === 0 || count < reader.left) return failExpecting(reader, 'a value of hex digits');
      const written = toLatin1(reader.bytes, reader.pos, (reader.pos += count));
      return count <= 13 ? parseInt(written, 16) : plain(BigInt(`0x${written}`));
    },
    raw: (number) => number,
    parse(input, { values, context }) {
      const width = (values.digits as number | undefined) ?? optionDigits(context);
      const number = /^\s*(\d{1,60}|0x[\da-f]{1,60}|0b[01]{1,200})\s*$/i.test(String(input))
        ? BigInt(String(input))
        : -1n;
      if (number >= 0n && number < 16n ** BigInt(width)) return plain(number);
      const range = `0 to 0x${'F'.repeat(width)}`;
      throw new UsageError(`must be ${range}, not ${quoted(input)}. The option registerBits sets the width.`);
    },
    encode(number, { values, context }) {
      const width = (values.digits as number | undefined) ?? optionDigits(context);
      return fromLatin1(paddedHex(BigInt(number), width));
    },
    show: (number) => `${hexNumber(BigInt(number), 1)} (${number})`,
  },
);

const comma: Field<never, 'none'> = {
  mode: 'none',
  read(reader) {
    if (skipText(reader, ' ')) reader.warn('A space stands where the comma before the value belongs.');
    else if (!skipText(reader, ',')) failExpecting(reader, '"," and the value');
    return undefined;
  },
  write: (writer) => void writer.push([0x2c]),
  describe: () => [],
};

/** A comma and a register's value. A width other than the option's is kept, so that it is sent again as it came. */
export const content = inline({
  comma,
  digits: spelling(
    optional(decimal({ min: 1, max: MOST_DIGITS, default: 8, help: 'The width of this value in hex digits.' })),
    (reader) => (reader.left === optionDigits(reader.context) ? undefined : reader.left),
  ),
  value,
});
