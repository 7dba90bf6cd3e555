import { bits, bitsAt, choice, constant, inferred, integer, message, parseNumber, plural } from '../kit/index.ts';
import { rule, u8, type Values, type Wire, withParts } from '../kit/index.ts';

/** Six bits a byte, the most significant first, each under its sequence number. */
const sixBits = (size: number): Wire => ({
  size,
  min: 0,
  max: 64 ** size - 1,
  read(reader, slot) {
    if (!reader.need(size, slot)) return undefined;
    let value = 0;
    for (let i = 0; i < size; i++) value = (value << 6) | (reader.bytes[reader.pos++] & 0x3f);
    return value;
  },
  write: (value) => Array.from({ length: size }, (_, i) => ((i + 1) << 6) | ((value >> (6 * (size - 1 - i))) & 0x3f)),
});

const sequence = (place: number) => constant(bitsAt(7, 6, { label: 'Sequence number' }), place);

function data(size: number) {
  const parts = [1, 2, 3]
    .slice(0, size)
    .map((place) => [`dataByte${place}`, bits(u8(), { sequence: sequence(place), [`data${place}`]: bitsAt(5, 0) })]);
  const help = 'All data bytes as one unsigned number, the first being the most significant.';
  return { data: withParts(integer(sixBits(size), { help }), Object.fromEntries(parts)) };
}

function fewestBytes(given: Values): number | undefined {
  if (given.data === undefined) return undefined;
  const value = parseNumber(given.data);
  return value > 4095 ? 3 : value > 63 ? 2 : 1;
}

export const command = message(
  'Command',
  undefined,
  {
    commandByte: bits(u8(), {
      sequence: sequence(0),
      count: inferred(
        bitsAt(5, 4, {
          label: 'Number of data bytes',
          help: 'Boards check it, so set it as the application expects. Left out, it is the fewest that hold the data.',
        }),
        fewestBytes,
      ),
      command: bitsAt(3, 0, { label: 'Command code', default: 2, show: (code) => (code ? undefined : '0 (reserved)') }),
    }),
    reserved: rule((values) => values.command === 0 && 'Command code 0 is reserved. Applications use 1 to 15.'),
    payload: choice('count', { 1: data(1), 2: data(2), 3: data(3) }),
  },
  {
    help: 'What a code and its data mean belongs to each application.',
    summary: ({ command: code, count, data: value }) =>
      `Code ${code || '0 (reserved)'}, ${count > 0 ? `data ${value} in ${plural(count, 'byte')}` : 'no data'}`,
  },
);
