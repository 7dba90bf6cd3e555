import { expect, test } from 'vitest';
import { fromHex } from '../../protocols/kit/bytes.ts';
import { checksumsOf, valuesOf } from './inspect.ts';

const values = (hex) =>
  Object.fromEntries(valuesOf(fromHex(`00 ${hex}`).subarray(1)).map(({ label, text }) => [label, text]));

test('bytes read as integers, floats and text', () => {
  expect(values('FF')).toMatchObject({ u8: '255', i8: '-1' });
  expect(values('FF 38')).toMatchObject({ u16be: '65336', i16be: '-200', u16le: '14591' });
  expect(values('CD CC CC 3D')).toMatchObject({ f32le: '0.1', u32le: '1036831949' });
  expect(values('40 09 21 FB 54 44 2D 18')).toMatchObject({ f64be: '3.141592653589793', u64be: '4614256656552045848' });
  expect(values('7F C0 00 00').f32be).toBe('NaN');
  expect(values('48 65 6C 6C 6F 2C 20 1B 5B 0A')).toEqual({ text: 'Hello, \\x1B[\\n' });
});

test('the checksum that comes next is put first', () => {
  const [first, ...rest] = checksumsOf(fromHex('01 03 00 00 00 01 84 0A'), 0, 6);
  expect(first).toEqual({ label: 'CRC-16/MODBUS', text: '0x0A84', follows: true });
  expect(rest).toContainEqual({ label: 'SUM-8', text: '0x05', follows: false });
});
