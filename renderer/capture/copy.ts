import { Copy } from 'lucide-react';
import type { Row } from '../../app/capture/row.ts';
import { fromHex, hexNumber, toHex } from '../../protocols/kit/bytes.ts';
import type { MenuAction } from '../controls/Menu.tsx';
import { copyText } from '../host/files.ts';

const PER_LINE = 12;

export function toCArray(bytes: Uint8Array): string {
  const lines = [];
  for (let at = 0; at < bytes.length; at += PER_LINE) {
    lines.push(`  ${Array.from(bytes.subarray(at, at + PER_LINE), (byte) => hexNumber(byte)).join(', ')},\n`);
  }
  return `const uint8_t frame[${bytes.length}] = {\n${lines.join('')}};`;
}

/** The ways to copy some bytes, and the JSON that describes them. */
export const copyActions = (bytes: () => Uint8Array, json: unknown): MenuAction[] => [
  { label: 'Copy as hex', icon: Copy, run: () => copyText(toHex(bytes()), 'Copied as hex') },
  { label: 'Copy as C array', run: () => copyText(toCArray(bytes()), 'Copied as a C array') },
  { label: 'Copy as JSON', run: () => copyText(JSON.stringify(json, null, 2), 'Copied as JSON') },
];

export const copyRowActions = (row: Row): MenuAction[] => copyActions(() => fromHex(row.hex), row);
