import { hexDigit } from '../../../protocols/kit/bytes.ts';

/** Pairs of hex digits, with or without blanks between the pairs; undefined for anything else. */
export function hexPairs(text: string): Uint8Array | undefined {
  let digits = 0;
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) > 0x20) digits++;
  const bytes = new Uint8Array(digits >> 1);
  for (let i = 0, count = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === 0x20 || code === 0x09) continue;
    const value = (hexDigit(code) << 4) | hexDigit(text.charCodeAt(++i));
    if (value < 0) return undefined;
    bytes[count++] = value;
  }
  return bytes;
}

const SEPARATORS = /[\s,;:|_{}[\]()<>"'\u2013-]+|(?=\\x|0x|%)/i;
const MARKED = /^(?:(?:0x|\\x|\$|%|&h|16#)([\da-f]+)|0?([\da-f]{2})h)$/i;

/** Hex in any usual spelling: `01 03`, `0103`, `01-03`, `0x1, 0x3`, `\x01\x03`, `$01`, `01h`, `[01][03]`, `1 3 C5`. */
export function looseHex(text: string, loneDigits = true): Uint8Array | undefined {
  const plain = hexPairs(text);
  if (plain) return plain;
  const words = text.split(SEPARATORS).filter(Boolean);
  // Lone digits are bytes only among words that are all one byte each; elsewhere a digit has been lost.
  const short = loneDigits && words.length > 2 && words.every((word) => word.length <= 2);
  // `A,1,2` is more likely a text protocol.
  const unpadded = short && (!text.includes(',') || words.some((word) => /\d[a-f]|[a-f]\d/i.test(word)));
  const pairs = words.map((word) => {
    const marked = MARKED.exec(word);
    const digits = marked ? (marked[1] ?? marked[2]) : word;
    return marked || unpadded ? digits.padStart(2, '0') : digits;
  });
  return hexPairs(pairs.join(' '));
}

/** Whether `text` is how a dump shows these bytes beside their hex. */
export function isGutter(text: string, bytes: readonly number[]): boolean {
  if (text.length > bytes.length) return false;
  const shown = bytes.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.'));
  return shown.join('').trim() === text;
}

/**
 * The hex at the start of a trimmed row of a dump, and the text beside it, which may itself look like hex (`ab cd`).
 * Undefined if the hex is damaged.
 */
export function dumpRow(row: string): { bytes: number[]; gutter: string } | undefined {
  const bytes: number[] = [];
  const word = /((?:[\da-f]{2})+)(\s+|$)/iy;
  for (let at = 0; at < row.length;) {
    const found = word.exec(row);
    if (!found) return undefined;
    for (let i = 0; i < found[1].length; i += 2) bytes.push(parseInt(found[1].slice(i, i + 2), 16));
    at = word.lastIndex;
    // The text has a character for each byte, and perhaps a frame and a blank in the middle.
    if (row.length - at > bytes.length + 3) continue;
    const gutter = row.slice(at);
    const gap = found[2];
    const setOff = gap.length > 2 || gap.includes('\t') || (gap.length > 1 && !/^[\da-f ]+$/i.test(gutter));
    if (setOff || /^[|>]/.test(gutter) || isGutter(gutter, bytes)) return { bytes, gutter };
  }
  return { bytes, gutter: '' };
}
