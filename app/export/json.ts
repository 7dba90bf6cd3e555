import type { Frame, Protocol } from '../../protocols/kit/index.ts';
import { rowOf } from '../dissect/rows.ts';

/** JSON leaves these as they are, but a terminal would obey them. */
const UNSAFE = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;
const escaped = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;

export function jsonLine(protocol: Protocol, frame: Frame, note?: { comment?: string; marked?: boolean }): string {
  return `${JSON.stringify({ ...rowOf(protocol, frame), ...note }).replace(UNSAFE, escaped)}\n`;
}
