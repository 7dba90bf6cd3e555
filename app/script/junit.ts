import { unicodeEscape } from '../../protocols/kit/bytes.ts';
import { faultText } from '../code/source.ts';
import type { Entry } from './report.ts';

/** XML 1.0 has no way to write control characters or half a surrogate pair, so they are spelled out. */
const escape = (text: string): string =>
  text
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, unicodeEscape)
    .replace(/[&<>"\t\n\r]/g, (mark) => `&#${mark.charCodeAt(0)};`);

const attributes = (values: Record<string, string | number | undefined>): string =>
  Object.entries(values)
    .flatMap(([name, value]) => (value === undefined ? [] : ` ${name}="${escape(String(value))}"`))
    .join('');

function testCase(suite: string, { kind, text, line, fault, rows, seconds = 0 }: Entry): string {
  const head = `    <testcase${attributes({ name: text || suite, classname: suite, line, time: seconds.toFixed(3) })}`;
  if (!fault) return `${head}/>`;
  const tag = kind === 'error' ? 'error' : 'failure';
  const details = faultText(fault) + (rows.length > 0 ? ` (rows ${rows.join(', ')})` : '');
  return `${head}>\n      <${tag}${attributes({ message: fault.message })}>${escape(details)}</${tag}>\n    </testcase>`;
}

/** A JUnit report. A failure outside any test is a test case in error, so that no CI system overlooks it. */
export function junitXml(suite: string, entries: Entry[], seconds: number): string {
  const ofKind = (wanted: Entry['kind']) => entries.filter(({ kind }) => kind === wanted);
  const cases = entries.filter(({ kind }) => kind !== 'log');
  const totals = attributes({
    name: suite,
    tests: cases.length,
    failures: ofKind('fail').length,
    errors: ofKind('error').length,
    time: seconds.toFixed(3),
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${totals}>`,
    `  <testsuite${totals}>`,
    ...cases.map((entry) => testCase(suite, entry)),
    `    <system-out>${ofKind('log')
      .map(({ text }) => escape(text))
      .join('\n')}</system-out>`,
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
