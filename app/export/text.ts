// Rows as text for a person.
import { type Frame, printable, type Protocol, summaryOf, type TreeField } from '../../protocols/kit/index.ts';
import { rowOf } from '../dissect/rows.ts';

const STATUS_COLUMN = {
  ok: 'ok',
  'bad-checksum': 'BAD-CHECKSUM',
  malformed: 'MALFORMED',
  truncated: 'TRUNCATED',
  noise: 'NOISE',
};

/** Seconds with six decimals. Quicker than `toFixed`, which would cost as much as the decoding. */
function seconds(time: number): string {
  if (!(time >= 0 && time < 1e9)) return time.toFixed(6);
  const whole = Math.floor(time + 5e-7);
  const micro = Math.max(0, Math.round((time - whole) * 1e6));
  return `${whole}.${String(micro).padStart(6, '0')}`;
}

export function summaryLine(frame: Frame): string {
  const { n, message, request, gap } = frame;
  const summary = summaryOf(frame);
  const what = message ? (summary ? `${message.name}  ${summary}` : message.name) : summary;
  const head = `${String(n).padStart(6)} ${seconds(frame.time).padStart(11)} ${frame.dir} ${STATUS_COLUMN[frame.status]}`;
  return `${gap === undefined ? '' : gapLine(gap)}${head}  ${what}${request ? `  (reply to ${request.n})` : ''}\n`;
}

const gapLine = (gap: string) => `------ gap: ${printable(gap)}\n`;

function treeLines(fields: TreeField[], indent: string): string {
  return fields
    .map(({ at, size, bits, label, text, fields: inner = [] }) => {
      const place = `${at}${size > 1 ? `-${at + size - 1}` : ''}`.padStart(11);
      return `${place}  ${indent}${bits ? `${bits}  ` : ''}${label}: ${text}\n${treeLines(inner, `${indent}  `)}`;
    })
    .join('');
}

export function treeText(protocol: Protocol, frame: Frame): string {
  const { hex, problems, fields } = rowOf(protocol, frame);
  const notes = [hex, ...problems.map((problem) => `! ${problem}`)].map((line) => `${''.padStart(13)}${line}\n`);
  return `${summaryLine(frame)}${notes.join('')}${treeLines(fields, '')}\n`;
}
