import { shorten } from '../kit/bytes.ts';

/** A value that its field cannot take. The message is a clause; the reader adds the place. */
export class BadValue extends Error {}

export interface Problem {
  /** An error means that something in the file was not loaded. */
  severity: 'error' | 'warning';
  line: number;
  message: string;
}

const MAX_LISTED_PROBLEMS = 1000;

/** Counts every problem, and lists the first ones of each severity. */
export class Problems {
  readonly list: Problem[] = [];
  errors = 0;
  warnings = 0;

  error(line: number, message: string): void {
    if (++this.errors <= MAX_LISTED_PROBLEMS) this.list.push({ severity: 'error', line, message });
  }

  warn(line: number, message: string): void {
    if (++this.warnings <= MAX_LISTED_PROBLEMS) this.list.push({ severity: 'warning', line, message });
  }
}

/** A value from the file, short enough for a message. */
export function cite(value: unknown): string {
  if (typeof value === 'string') return `"${shorten(value)}"`;
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'a list' : 'an object';
}
