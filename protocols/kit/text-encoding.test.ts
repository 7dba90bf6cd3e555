import { expect, test } from 'vitest';
import { decodeText, encodeWindows1252, readText, TextStream } from './text-encoding.ts';

const TEXT = 'Zürich 5 € – naïve\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const WINDOWS = Buffer.from('Z\xfcrich 5 \x80 \x96 na\xefve\r\n', 'latin1');

test.each([
  ['utf-8', Buffer.from(TEXT)],
  ['utf-8', Buffer.from(`\ufeff${TEXT}`)],
  ['utf-16le', utf16(TEXT)],
  ['utf-16le', utf16(`\ufeff${TEXT}`)],
  ['utf-16be', utf16(TEXT).swap16()],
  ['utf-16be', utf16(`\ufeff${TEXT}`).swap16()],
  ['windows-1252', WINDOWS],
])('reads %s whole and a byte at a time (%#)', (encoding, bytes) => {
  expect(readText(bytes)).toEqual({ text: TEXT, encoding });
  const stream = new TextStream();
  expect([...bytes].map((byte) => stream.push(Uint8Array.of(byte))).join('') + stream.end()).toBe(TEXT);
});

test('reads files too short to sniff', () => {
  expect([[], [0x41], [0xe9]].map((bytes) => decodeText(Uint8Array.from(bytes)))).toEqual(['', 'A', 'é']);
});

test('writes Windows-1252', () => {
  expect([...encodeWindows1252(`${TEXT}ж`)]).toEqual([...WINDOWS, 0x3f]);
});
