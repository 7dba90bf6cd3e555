import { expect, test } from 'vitest';
import { valueAt, withValue } from './values.ts';

const item = (i) => ({
  path: ['pixels', i],
  info: { kind: 'group' },
  fields: [{ path: ['pixels', i, 'red'], info: {} }],
});
const form = [
  { path: ['pixels'], info: { kind: 'list' }, value: [{ red: 1 }, { red: 2 }], fields: [item(0), item(1)] },
];

test('editing one item of a default list keeps the others', () => {
  expect(withValue({ id: 4 }, form, ['pixels', 0, 'red'], '9')).toEqual({ id: 4, pixels: [{ red: '9' }, { red: 2 }] });
});

test('an item that was just added becomes an object, and the given values are not changed', () => {
  const given = Object.freeze({ pixels: Object.freeze([{ red: 5 }, null]) });
  expect(withValue(given, form, ['pixels', 1, 'red'], 7)).toEqual({ pixels: [{ red: 5 }, { red: 7 }] });
  expect(valueAt(given, ['pixels', 1])).toBeUndefined();
  expect(valueAt(given, ['pixels', 0, 'red'])).toBe(5);
});

test('undefined leaves a value out, and a field named like a built-in is not taken as set', () => {
  expect(withValue({ crc: '1', id: 4 }, form, ['crc'], undefined)).toStrictEqual({ id: 4 });
  expect(valueAt({}, ['constructor'])).toBeUndefined();
});
