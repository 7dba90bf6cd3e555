import { expect, test } from 'vitest';
import { findProtocol, protocols } from '../../protocols/index.ts';
import { compileFilter } from './compile.ts';
import { complete } from './complete.ts';

const modbus = findProtocol('modbus-rtu');

/** The expression with each suggestion taken. `^` is the caret, which is otherwise at the end. */
function completed(typed, protocol = modbus) {
  const source = typed.replace('^', '');
  const { from, to, suggestions } = complete(source, typed.includes('^') ? typed.indexOf('^') : typed.length, protocol);
  return suggestions.map(({ text }) => source.slice(0, from) + text + source.slice(to));
}

test.each([
  ['uni', 'unit'],
  ['FUNC', 'function'],
  ['modbus-rtu.uni', 'modbus-rtu.unit'],
  ['unit == 1 and not (statu', 'unit == 1 and not (status'],
  ['un^x == 3', 'unit == 3'],
  ['unit ', 'unit =='],
  ['unit =', 'unit =='],
  ['summary con', 'summary contains'],
  ['status != bad', 'status != bad-checksum'],
  ['status==no', 'status==noise'],
  ['status in {ok, tr', 'status in {ok, truncated'],
  ['status not in {tr', 'status not in {truncated'],
  ['dir == tx ', 'dir == tx &&'],
  ['dir == tx o', 'dir == tx ||'],
])('%s completes to %s', (typed, expected) => expect(completed(typed)[0]).toBe(expected));

test('a name with spaces is quoted, from inside an open string too', () => {
  expect(completed('function == "read hold')[0]).toMatch(/^function == "Read holding registers"$/i);
});

test('nothing is offered where any number goes, or after an unknown field', () => {
  expect([...completed('size > '), ...completed('nonsense == '), ...completed('bytes[')]).toEqual([]);
});

test.each(protocols.map(({ id }) => id))('every field and value that is offered for %s compiles', (id) => {
  const protocol = findProtocol(id);
  const fields = completed('', protocol);
  expect(fields).toContain('status');
  for (const expression of fields.flatMap((name) => [name, ...completed(`${name} == `, protocol)]))
    expect(() => compileFilter(expression, protocol), expression).not.toThrow();
});
