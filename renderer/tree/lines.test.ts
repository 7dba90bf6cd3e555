import { expect, test } from 'vitest';
import { bitsOf, linesAt, toLines } from './lines.ts';

const field = (name, at, size, more = {}) => ({ name, label: name, text: '', at, size, ...more });
const lines = toLines([
  field('status', 0, 1, {
    fields: [field('repeated', 0, 1, { bits: '1... ....' }), field('hops', 0, 1, { bits: '.... 0010' })],
  }),
  field('reading', 1, 4),
  field('words', 1, 4, { fields: [field('word', 1, 2), field('word', 3, 2)] }),
]);

test('a byte leads to its innermost fields, the narrowest first', () => {
  expect(linesAt(lines, 0).map(({ key }) => key)).toEqual(['/status/repeated', '/status/hops']);
  expect(linesAt(lines, 4).map(({ key }) => key)).toEqual(['/words/word#1', '/reading']);
  expect(linesAt(lines, 5)).toEqual([]);
});

test('each bit of a word knows its field', () => {
  const bits = bitsOf(lines, lines[0]);
  expect(bits.map(({ digit }) => digit).join('')).toBe('1... 0010');
  expect(bits.map(({ owner }) => owner?.field.name[0] ?? '-').join('')).toBe('r----hhhh');
});
