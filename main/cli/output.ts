import { once } from 'node:events';
import { printable } from '../../protocols/kit/bytes.ts';

/** Writes data to standard output, and waits if its reader has fallen behind. */
export async function print(text: string | Uint8Array): Promise<void> {
  if (text.length > 0 && !process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Progress and warnings go to standard error. */
export function tell(text: string): void {
  process.stderr.write(`${text.split('\n').map(printable).join('\n')}\n`);
}

/** Lines up columns. A cell may hold text from a device. */
export function table(rows: string[][], indent = '', widest = 36): string {
  const widths = rows[0]?.map((_, column) => Math.min(widest, Math.max(...rows.map((row) => row[column].length))));
  return rows
    .map(
      (row) =>
        `${indent}${row.map((cell, column) => printable(cell).padEnd(widths[column])).join('  ')}`.trimEnd() + '\n',
    )
    .join('');
}
