import { inspect, isDeepStrictEqual } from 'node:util';
import type * as Api from '../../app/script/api.d.ts';

export const show = (value: unknown): string => inspect(value, { breakLength: Infinity, depth: 4, compact: true });

function check(holds: boolean, actual: unknown, wanted: string, what?: string): void {
  if (!holds) throw new Error(`Expected ${what ? `${what} to be ` : ''}${wanted}, but got ${show(actual)}.`);
}

const isWithin = (value: unknown, least: number, most: number) =>
  typeof value === 'number' && value >= least && value <= most;
/** Unlike the deep comparison, `===` takes 0 and -0 as the same. */
const same = (a: unknown, b: unknown) => a === b || isDeepStrictEqual(a, b);

export const assert: typeof Api.assert = {
  ok(value, what) {
    // A promise would always pass.
    if (value instanceof Promise) throw new Error('assert.ok was given a promise. Put "await" before it.');
    check(Boolean(value), value, 'true', what);
  },
  equal: (actual, expected, what) => check(same(actual, expected), actual, show(expected), what),
  notEqual: (actual, unwanted, what) => check(!same(actual, unwanted), actual, `anything but ${show(unwanted)}`, what),
  near: (actual, expected, tolerance, what) =>
    check(isWithin(actual, expected - tolerance, expected + tolerance), actual, `${expected} ± ${tolerance}`, what),
  between: (actual, least, most, what) =>
    check(isWithin(actual, least, most), actual, `from ${least} to ${most}`, what),
};
