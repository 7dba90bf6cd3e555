// The two-byte fields of a Florlink payload, whose byte order is an option.
import {
  binary,
  type Context,
  type Field,
  integers,
  leaf,
  paddedHex,
  quoted,
  UsageError,
  valued,
} from '../kit/index.ts';

const order = ({ options }: Context) => (options.payloadByteOrder === 'little' ? 'little' : 'big');
export const { u16 } = integers(order);
const word = binary(2, order);

interface BcdSpec {
  label: string;
  example: string;
  unit?: string;
  /** How many of these four digits come after the point. */
  places(digits: string): number;
}

const digitsOf = (text: string) => text.replace('.', '').padStart(4, '0');

/** Four BCD digits, typed with their decimal point so that 0295 and 2950 stay apart. Filters and plots get the number. */
function bcd({ label, example, unit, places }: BcdSpec): Field<string, 'value'> {
  function spell(digits: string): string {
    const point = 4 - places(digits);
    return `${digits.slice(0, point).replace(/^0(?=.)/, '')}.${digits.slice(point)}`;
  }
  const field = leaf<string>(
    { label, default: example, help: `Written as ${example}.` },
    {
      info: { kind: 'text', formatted: true, unit },
      size: 2,
      decode(reader, slot) {
        const digits = paddedHex(word.read(reader, slot)!, 4);
        if (/\D/.test(digits)) {
          reader.unchecked = true;
          reader.warn(`${label} is ${digits}, which is not BCD: each digit should be 0 to 9.`);
        }
        return spell(digits);
      },
      parse(input, writer) {
        const [, whole, fraction = ''] =
          /^(\w{1,2})(?:\.(\w{1,3}))?\s*V?$/.exec(String(input).trim().toUpperCase()) ?? [];
        const text = `${whole?.replace(/^0(?=.)/, '')}.${fraction.padEnd(2, '0')}`;
        const allowed = writer.unchecked ? /^[\dA-F]{4}$/ : /^\d{4}$/;
        if (allowed.test(digitsOf(text)) && spell(digitsOf(text)) === text) return text;
        throw new UsageError(`must be a number of up to four digits such as ${example}, not ${quoted(input)}.`);
      },
      encode: (text, writer) => word.write(parseInt(digitsOf(text), 16), writer),
      raw: (text) => parseInt(digitsOf(text), 16),
      show: (text) => (unit ? `${text} ${unit} (digits ${digitsOf(text)})` : text),
    },
  );
  return valued(field, (text) => (/^[\d.]+$/.test(text) ? Number(text) : undefined));
}

export const firmware = bcd({ label: 'Firmware version', example: '1.00', places: () => 2 });
export const battery = bcd({
  label: 'Battery voltage',
  example: '2.95',
  unit: 'V',
  places: (digits) => (digits[0] === '0' ? 2 : 3),
});
