// Bytes typed as hex or as text, with what is appended to them.
import { concat, fromHex } from '../../protocols/kit/bytes.ts';
import { CHECKSUMS } from '../../protocols/kit/checksums/catalogue.ts';
import { nameKey, unknownName, UsageError } from '../../protocols/kit/errors.ts';

export type Raw = ({ hex: string } | { text: string }) & { append?: string[] };

export const LINE_ENDINGS = new Map([
  ['CR', [13]],
  ['LF', [10]],
  ['CRLF', [13, 10]],
  ['NUL', [0]],
]);
const ESCAPES: Record<string, number> = { r: 13, n: 10, t: 9, e: 27, 0: 0, '\\': 92 };

/** UTF-8, with the escapes `\r \n \t \e \0 \\ \xNN`. */
function fromEscapedText(text: string): Uint8Array {
  const parts = text.split(/(\\x[\da-fA-F]{2}|\\.?)/s).map((part, i) => {
    if (i % 2 === 0) return new TextEncoder().encode(part);
    const byte = part.length === 4 ? parseInt(part.slice(2), 16) : ESCAPES[part[1]];
    if (byte !== undefined) return [byte];
    throw new UsageError(`"${part}" is no escape. Use \\r \\n \\t \\e \\0 \\xNN, or \\\\ for a backslash.`);
  });
  return concat(parts);
}

/** A line ending, or a checksum of `bytes`. `:le` or `:be` after a checksum's name chooses its byte order. */
function suffix(bytes: Uint8Array, typed: string): number[] {
  const ending = LINE_ENDINGS.get(nameKey(typed).toUpperCase());
  if (ending) return ending;
  const [name, order] = typed.split(/:(?=[lb]e$)/i);
  const checksum = CHECKSUMS.find((each) => nameKey(each.name) === nameKey(name));
  if (!checksum) {
    const names = [...LINE_ENDINGS.keys(), ...CHECKSUMS.map((each) => each.name)];
    const help = 'Give CR, LF, CRLF, NUL or a catalogue name such as CRC-16/MODBUS, XOR-8 or SUM-8.';
    throw new UsageError(unknownName('line ending or checksum', typed, names, help));
  }
  const value = checksum.compute(bytes);
  const lowFirst = Array.from({ length: checksum.bits / 8 }, (_, i) => (value >>> (8 * i)) & 0xff);
  return (order ? order.toLowerCase() === 'le' : checksum.reflected) ? lowFirst : lowFirst.toReversed();
}

export function rawBytes(raw: Raw): Uint8Array {
  let bytes = 'hex' in raw ? fromHex(raw.hex) : fromEscapedText(raw.text);
  for (const name of raw.append ?? []) bytes = concat([bytes, suffix(bytes, name)]);
  if (bytes.length === 0) throw new UsageError('There are no bytes to send.');
  return bytes;
}
