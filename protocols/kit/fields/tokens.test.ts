import { expect, test } from 'vitest';
import { ascii, fieldOf, flatten, hexOf, rowsOf } from '../../../tests/support/protocols.ts';
import { countOf, decimal, defineProtocol, enclosed, fraction, keyword, line, marked, message } from '../index.ts';
import { separated, separatedList, text } from '../index.ts';

const report = separated(',', {
  tag: keyword('T', { meaning: 'Temperatures', also: ['TEMP'] }),
  count: countOf('readings', decimal()),
  readings: enclosed('{', separatedList(',', fraction({ unit: '°C', decimals: 1 })), '}'),
  room: marked(';', text()),
});
const protocol = defineProtocol({
  id: 'thermometer',
  framing: line({ max: 80 }),
  messages: [message('Report', undefined, { report })],
});
const decode = (written) => rowsOf(protocol, [['rx', ascii(written)]])[0];

test('each value has exactly its bytes, and punctuation has no line', () => {
  const row = decode('T,2,{21.5,-3.25};attic\n');
  expect(flatten(row.fields).map(({ name, at, size }) => `${name} ${at} ${size}`)).toEqual([
    'tag 0 1',
    'count 2 1',
    'readings 5 10',
    'reading 5 4',
    'reading 10 5',
    'room 17 5',
    'frameEnd 22 1',
  ]);
  expect(row.values).toEqual({ readings: [21.5, -3.25], room: 'attic' });
  expect(fieldOf(decode('TEMP,0,{}\n'), 'tag').text).toBe('Temperatures (TEMP)');
});

test('composing counts the items, and writes fractions without exponents', () => {
  expect(hexOf(protocol, 'Report', { readings: '20,1e-7,-3.25' })).toBe(ascii('T,3,{20.0,0.0000001,-3.25}\n'));
  expect(() => hexOf(protocol, 'Report', { readings: ['warm'] })).toThrow(/readings\[0\] must be a number/);
});

test('a wrong count is a remark, and is sent again', () => {
  const row = decode('T,5,{1.0}\n');
  expect([row.status, row.problems]).toEqual(['ok', ['Count is 5, but the list has 1 item.']]);
  expect(hexOf(protocol, 'Report', row.values)).toBe(row.hex);
});

test.each([
  ['T,1\n', 'Expected "," and Readings, but the data ends.'],
  ['T,1,{1.0\n', 'Expected "}" after Readings, but the data ends.'],
  ['T,2,{1;2}\n', 'Expected "," and Reading, but found ";2".'],
  ['T,2,{1,}\n', 'Expected a number for Reading, but the data ends.'],
])('%j is malformed', (written, problem) => {
  expect(decode(written)).toMatchObject({ status: 'malformed', problems: [problem] });
});

test('a line that was cut short keeps its items, and is not blamed for the rest', () => {
  const row = decode('T,3,{1.5,2');
  expect([row.status, row.problems.length, fieldOf(row, 'readings').fields.length]).toEqual(['truncated', 1, 2]);
});
