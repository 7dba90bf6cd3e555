import { shorten } from '../../protocols/kit/bytes.ts';
import type { Sendable } from './sendable.ts';

const LONGEST = 200;

export const sendableTitle = (send: Sendable): string => ('message' in send ? send.message : 'raw bytes');

/** One line: `Read Coils unit=1 start=4`. */
export function sendableText(send: Sendable): string {
  const words =
    'message' in send
      ? [
          send.message,
          ...Object.entries(send.values).map(
            ([name, value]) => `${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
          ),
        ]
      : ['hex' in send ? send.hex : `"${send.text}"`, ...(send.append ?? []).map((name) => `+ ${name}`)];
  const text = [...words, ...(send.faults ? ['(with faults)'] : [])].join(' ');
  return shorten(text, LONGEST);
}
