import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testWith } from '../../tests/support/peers.ts';
import { awkwardText } from '../../tests/support/maps.ts';
import { joinList, quoteItem, splitList } from './tcl.ts';

// Text travels as hex, one list a line, so that no channel translates it.
const SPLITTER = String.raw`
foreach line [split [string range [read stdin] 0 end-1] \n] {
  if {[catch {lrange [encoding convertfrom utf-8 [binary decode hex $line]] 0 end} items]} { puts error; continue }
  puts [lmap item $items { string cat x [binary encode hex [encoding convertto utf-8 $item]] }]
}`;

/** Each list as tclsh splits it, or 'error'. */
function splitByTclsh(lists) {
  const input = `${SPLITTER}\n${lists.map((list) => `${Buffer.from(list).toString('hex')}\n`).join('')}`;
  const lines = execFileSync('tclsh', { input: input.trimStart(), encoding: 'utf8' }).split('\n').slice(0, -1);
  const decode = (item) => Buffer.from(item.slice(1), 'hex').toString();
  return lines.map((line) => (line === 'error' ? line : line.split(' ').filter(Boolean).map(decode)));
}

function splitOrError(list) {
  try {
    return splitList(list);
  } catch {
    return 'error';
  }
}

testWith('tclsh')('splits any text as tclsh does, and refuses what it refuses', () => {
  const unit = fc.constantFrom(...'{}{}""\\\\\\   \n\t\r\v\fanrtxu01479eg$[;#é竜', '\\x4', '\\u00e', '\\U41g', '\\\n ');
  const lists = fc.sample(fc.string({ unit, maxLength: 12 }), { seed: 1, numRuns: 8000 });
  const expected = splitByTclsh(lists);
  expect(expected.filter((items) => items === 'error').length).toBeGreaterThan(100);
  expect(lists.map((list) => [list, splitOrError(list)])).toEqual(lists.map((list, i) => [list, expected[i]]));
});

testWith('tclsh')('tclsh reads back the lists that we write', () => {
  // Tcl 8.6 holds only 16-bit characters.
  const item = awkwardText.filter((text) => !/[\ud800-\udfff]/.test(text));
  const lists = fc.sample(fc.array(item, { maxLength: 4 }), { seed: 2, numRuns: 2000 });
  expect(splitByTclsh(lists.map(joinList))).toEqual(lists);
});

test.each([
  ['plain', 'plain'],
  ['', '{}'],
  ['a {b} c', '{a {b} c}'],
  ['} {', '\\}\\ \\{'],
  ['C:\\maps', 'C:\\\\maps'],
  ['one\ntwo', 'one\\ntwo'],
  ['\x1a', '\\u001a'],
])('quotes %j on one line', (item, quoted) => {
  expect(quoteItem(item)).toBe(quoted);
});
