import { expect, test } from 'vitest';
import { formatSize } from './format.ts';

test('a size takes the unit in which it is below 1000', () => {
  expect([0, 999, 1000, 999_949, 999_999].map(formatSize)).toEqual(['0 B', '999 B', '1.0 kB', '999.9 kB', '1.0 MB']);
});
