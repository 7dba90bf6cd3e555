import { expect, test } from 'vitest';
import { TextBuffer } from './text-buffer.ts';

test('numbers and text are written as JavaScript spells them', () => {
  const powers = Array.from({ length: 33 }, (_, i) => [10 ** (i % 12), 2 ** i]).flat();
  const numbers = [-32768, ...Array(1200).keys(), ...powers.flatMap((power) => [power - 1, power, power + 1])];
  const out = new TextBuffer();
  for (const number of numbers) {
    out.integer(number, 4);
    out.text(' °C\n');
  }
  expect(new TextDecoder().decode(out.take())).toBe(numbers.map((each) => `${String(each).padStart(4)} °C\n`).join(''));
});
