import { expect, test } from 'vitest';
import { fieldOf, hexOf, rowsOf } from '../../../tests/support/protocols.ts';
import { defineProtocol, derived, fixedSize, message, u16be, u8, valued, withParts } from '../index.ts';

const probe = defineProtocol({
  id: 'probe',
  framing: fixedSize(4),
  messages: [
    message('Reading', undefined, {
      version: withParts(u16be(), { major: u8(), minor: u8() }),
      level: valued(u8({ names: { 255: 'absent' } }), (level) => (level === 'absent' ? level : undefined)),
      mode: u8(),
      twice: derived(({ version }) => Number(version) * 2, { kind: 'number', from: 'version', to: 'version' }),
    }),
  ],
});
const [row] = rowsOf(probe, [['rx', '01 02 FF 07']]);

test('parts are shown beneath their field, but only the whole is a value', () => {
  expect(fieldOf(row, 'version').fields).toMatchObject([
    { at: 0, value: 1 },
    { at: 1, value: 2 },
  ]);
  expect(row.values).toEqual({ version: 0x0102, level: 'absent', mode: 7 });
  expect(hexOf(probe, 'Reading', row.values)).toBe('01 02 FF 07');
});

test('a field can give filters another value than its number', () => {
  expect(fieldOf(row, 'level')).toMatchObject({ raw: 255, value: 'absent', text: 'absent (255)' });
});

test('a derived reading can lie on bytes further back', () => {
  expect(fieldOf(row, 'twice')).toMatchObject({ at: 0, size: 2, value: 0x0204 });
});
