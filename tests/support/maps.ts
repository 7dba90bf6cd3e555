import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';

export const CHAPEL = fileURLToPath(new URL('../../fixtures/maps/sunken-chapel.map', import.meta.url));
export const SAMPLER = fileURLToPath(new URL('../../fixtures/maps/sampler-v17.map', import.meta.url));
export const CRATE = readFileSync(new URL('../../fixtures/maps/images/crate@100.png', import.meta.url));

/** Text made of what Tcl, JSON and the record syntax give a meaning to. */
export const awkwardText = fc.string({
  unit: fc.constantFrom(...'{}"\\ \n\r\t$[];#@:=-«»é竜🐉an0\0\x1a\u2028\ud800', '\n«', '\\n', '\nX:1 9'),
  maxLength: 8,
});

export const tclMap = (...lines) => `__MAPPER__:17 {{} {0 {}}}\n${lines.join('\n')}\n`;

/** Each record is `[type, fields]`, or a line of text. */
export function jsonMap(records, version = 23) {
  const lines = records.map((record) =>
    Array.isArray(record) ? `«${record[0]}» ${JSON.stringify(record[1])}` : record,
  );
  return [`__MAPPER__:${version}`, ...lines, '«__EOF__»\n'].join('\n');
}

/** The records of a JSON map as `[type, fields]`, read without our own reader. */
export const jsonRecords = (text) =>
  text
    .split('\n«')
    .slice(1, -1)
    .map((record) => [record.slice(0, record.indexOf('»')), JSON.parse(record.slice(record.indexOf('»') + 1))]);
