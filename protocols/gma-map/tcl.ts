// Tcl 8.6 list syntax, in which formats up to 17 are written.
import { hexDigit, unicodeEscape } from '../kit/bytes.ts';
import { BadValue } from './problems.ts';

const NEWLINE = 0x0a;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN = 0x7b;
const CLOSE = 0x7d;

const isBlank = (code: number): boolean => code === 0x20 || (code >= 0x09 && code <= 0x0d);

/** A braced or quoted item that never ends. */
export class UnclosedItem extends BadValue {}

const LETTER_ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const ESCAPE = /\\(x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|[0-3][0-7]{2}|[0-7]{1,2}|\n[ \t]*|[^])/g;

function resolveEscape(_: string, body: string): string {
  if (body[0] === '\n') return ' ';
  if (body[0] >= '0' && body[0] <= '7') return String.fromCharCode(parseInt(body, 8));
  if (body.length === 1) return LETTER_ESCAPES[body] ?? body;
  // Tcl stops taking digits before the value would leave Unicode.
  let code = 0;
  let at = 1;
  for (; at < body.length && code <= 0x10fff; at++) code = code * 16 + hexDigit(body.charCodeAt(at));
  return String.fromCodePoint(code) + body.slice(at);
}

const unescape = (item: string): string => (item.includes('\\') ? item.replace(ESCAPE, resolveEscape) : item);

/** Where the brace or quote at `start` is closed, or -1. */
function closingMark(text: string, start: number, limit: number): number {
  const braced = text.charCodeAt(start) === OPEN;
  let depth = 1;
  for (let at = start + 1; at < limit; at++) {
    const code = text.charCodeAt(at);
    if (code === BACKSLASH) at++;
    else if (!braced && code === QUOTE) return at;
    else if (braced && code === OPEN) depth++;
    else if (braced && code === CLOSE && --depth === 0) return at;
  }
  return -1;
}

/**
 * Adds the items of the list that starts at `from` to `items`, and returns where the list ends: at `limit` or,
 * with `oneLine`, at the first newline outside braces and quotes.
 */
export function scanList(text: string, from: number, limit: number, oneLine: boolean, items: string[]): number {
  let at = from;
  while (at < limit) {
    const first = text.charCodeAt(at);
    if (oneLine && first === NEWLINE) break;
    if (isBlank(first)) {
      at++;
    } else if (first === OPEN || first === QUOTE) {
      const mark = first === OPEN ? 'brace' : 'quote';
      const end = closingMark(text, at, limit);
      if (end < 0) throw new UnclosedItem(`an opening ${mark} is never closed`);
      if (end + 1 < limit && !isBlank(text.charCodeAt(end + 1))) {
        throw new BadValue(`a closing ${mark} is followed by "${text[end + 1]}" instead of a space`);
      }
      const item = text.slice(at + 1, end);
      items.push(first === OPEN ? item : unescape(item));
      at = end + 1;
    } else {
      const start = at;
      let escaped = false;
      for (; at < limit; at++) {
        const code = text.charCodeAt(at);
        if (code <= 0x20 && isBlank(code)) break;
        if (code !== BACKSLASH || at + 1 === limit) continue;
        const joinsLines = text.charCodeAt(at + 1) === NEWLINE;
        if (joinsLines && oneLine) continue;
        escaped = true;
        at++;
        while (joinsLines && at + 1 < limit && (text[at + 1] === ' ' || text[at + 1] === '\t')) at++;
      }
      items.push(escaped ? unescape(text.slice(start, at)) : text.slice(start, at));
    }
  }
  return at;
}

export function splitList(text: string): string[] {
  const items: string[] = [];
  scanList(text, 0, text.length, false, items);
  return items;
}

const BARE = /^[^\s{}\\"$[\];\p{Cc}\p{Cs}]+$/u;
const UNFIT_FOR_BRACES = /[\\\p{Cc}\p{Cs}]/u;
const NEEDS_ESCAPE = /[ {}\\"$[\];]|(\p{Cc}|\p{Cs})/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** One list item, always on one line: the mapper reads its files a line at a time. */
export function quoteItem(item: string): string {
  if (BARE.test(item)) return item;
  const braced = `{${item}}`;
  if (!UNFIT_FOR_BRACES.test(item) && closingMark(braced, 0, braced.length) === braced.length - 1) return braced;
  return item.replace(NEEDS_ESCAPE, (char, unprintable?: string) =>
    unprintable ? (SHORT_ESCAPES[char] ?? unicodeEscape(char)) : `\\${char}`,
  );
}

export const joinList = (items: readonly string[]): string => items.map(quoteItem).join(' ');
