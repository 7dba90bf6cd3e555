import { expect, test } from 'vitest';
import { findProtocol } from '../../protocols/index.ts';
import { framesOf } from '../../tests/support/protocols.ts';
import { compileFilter } from './compile.ts';

const modbus = findProtocol('modbus-rtu');
const frames = framesOf(modbus, [
  ['tx', '11 14 0E 06 00 04 00 01 00 02 06 00 03 00 09 00 02 F9 38'],
  ['rx', '11 14 0C 05 06 0D FE 00 20 05 06 33 CD 00 40 69 AD'],
  ['tx', '01 03 00 00 00 04 44 09'],
  ['rx', '01 83 02 C0 F1'],
  ['tx', '01 01 00 03 00 01 0D CA'],
  ['rx', '00 01 01 01 01 90 49'],
]);
const matching = (expression) => frames.filter(compileFilter(expression, modbus)).map(({ n }) => n);

test.each([
  ['unit == 17', [1, 2]],
  ['modbus-rtu.unit eq 0x11 AND dir == tx', [1]],
  ['unit == 1 && status != ok', [7]],
  ['status == bad-checksum || status == noise', [6, 7]],
  ['unit != 17', [3, 4, 5, 7]],
  ['not unit == 17', [3, 4, 5, 6, 7]],
  ['!(dir == rx or unit > 1.5)', [3, 5]],
  ['dir == tx || unit == 1 && status != ok', [1, 3, 5, 7]],
  ['function in {3, 20}', [1, 2, 3, 4]],
  ['function in {1..2 20}', [1, 2, 5, 7]],
  ['function not in {1, 3}', [1, 2]],
  ['function == "Read Coils"', [5, 7]],
  ['exception == illegal-data-address', [4]],
  ['exception', [4]],
  ['register == 64', [2]],
  ['register != 64', []],
  ['file == 3 and file == 4', [1]],
  ['coil == true', [7]],
  ['message contains "File"', [1, 2]],
  ['message == read-coils', [5]],
  ['summary matches "^request: unit \\d,"', [3, 5]],
  ['bytes contains 00:04', [1, 3]],
  ['bytes contains "D\\x09"', [3]],
  ['bytes[1] & 0x80', [4]],
  ['bytes[-2:2] == C0:F1', [4]],
  ['unit & 0xF0 == 0x10', [1, 2]],
  ['replyTo && responseTime <= 0.001 && size < 6', [4]],
  ['problems contains "CRC"', [7]],
  ['modbus-rtu', [1, 2, 3, 4, 5, 7]],
])('%s', (expression, rows) => expect(matching(expression)).toEqual(rows));

test.each([
  ['untt == 3', 'untt', /Did you mean "unit"/],
  ['unit = 3', '=', /==/],
  ['unit == three', 'three', /compares with a number/],
  ['status == okay', 'okay', /Did you mean "ok"/],
  ['function == "Read Coil"', '"Read Coil"', /Did you mean "Read Coils"/],
  ['message == Read Coils', 'Coils', /quotes/],
  ['(unit == 3', '', /closing \)/],
  ['function in {3', '', /closing }/],
  ['message contains "abc', '"abc', /closing "/],
  ['summary matches "("', '"("', /regular expression/],
  ['bytes contains 5', '5', /55:00/],
  ['('.repeat(5000), '(', /100 deep/],
])('bad filter %# is refused at its fault', (expression, fault, message) => {
  let error;
  try {
    compileFilter(expression, modbus);
  } catch (thrown) {
    error = thrown;
  }
  expect(error.message).toMatch(message);
  expect(expression.slice(error.at, error.at + error.size)).toBe(fault);
});
