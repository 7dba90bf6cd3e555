// What a run of a script has to say.
import { plural } from '../../protocols/kit/bytes.ts';
import type { Fault } from '../code/source.ts';

/** How many logged lines a run keeps: the latest. */
export const MOST_LOGS = 1000;

export interface Entry {
  /** `pass` and `fail` are tests; `error` is a failure outside any test. */
  kind: 'log' | 'pass' | 'fail' | 'error';
  /** The logged line, or the test's name. */
  text: string;
  /** The line that logged it, or where the test is declared. */
  line?: number;
  fault?: Fault;
  /** The last few rows that it had to do with. */
  rows: number[];
  seconds?: number;
}

export interface Tally {
  passed: number;
  failed: number;
  /** Failures outside any test. */
  errors: number;
}

/** `2 passed, 1 failed`; empty where there is nothing to count. */
export function tallyText({ passed, failed, errors }: Tally): string {
  const tests = passed + failed > 0 ? [`${passed} passed`, `${failed} failed`] : [];
  return [...tests, ...(errors > 0 ? [plural(errors, 'error')] : [])].join(', ');
}
