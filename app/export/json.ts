import { type Frame, type Protocol, unicodeEscape } from '../../protocols/kit/index.ts';
import { rowOf } from '../dissect/rows.ts';

/** JSON leaves these as they are, but a terminal would obey them. */
const UNSAFE = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

/** JSON and a line end, safe to print whatever a device or file put in its strings. */
export const jsonText = (value: unknown, indent?: number): string =>
  `${JSON.stringify(value, undefined, indent).replace(UNSAFE, unicodeEscape)}\n`;

export const jsonLine = (protocol: Protocol, frame: Frame, note?: { comment?: string; marked?: boolean }): string =>
  jsonText({ ...rowOf(protocol, frame), ...note });
