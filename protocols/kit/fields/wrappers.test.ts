import { expect, test } from 'vitest';
import { fieldOf, hexOf, rowsOf, shapes } from '../../../tests/support/protocols.ts';
import { bool, datagram, defineProtocol, derived, fixedSize, inferred, message, option } from '../index.ts';
import { retold, u16be, u8, valued, when, withParts } from '../index.ts';

const protocol = defineProtocol({
  id: 'test',
  options: { dialect: option('Dialect', ['old', 'new']) },
  framing: datagram({ max: 8 }),
  messages: [
    message(
      'Select',
      undefined,
      {
        hasId: inferred(bool(u8()), ({ id }) => id !== undefined),
        id: when(
          ({ hasId }) => hasId,
          'hasId is set',
          retold(u8(), ({ raw }, { dir }) => (raw === 7 ? `seven (${dir})` : undefined)),
        ),
      },
      { onlyWith: { dialect: 'new' } },
    ),
  ],
});
const options = { dialect: 'new' };

test('an inferred field follows later values unless it is given', () => {
  expect(hexOf(protocol, 'Select', {}, options)).toBe('00');
  expect(hexOf(protocol, 'Select', { id: 7 }, options)).toBe('01 07');
  expect(hexOf(protocol, 'Select', { hasId: true }, options)).toBe('01 00');
});

test('a retold field takes its text from the context', () => {
  const texts = ['01 07', '01 08'].map((hex) => fieldOf(rowsOf(protocol, [['rx', hex]], { options })[0], 'id').text);
  expect(texts).toEqual(['seven (rx)', '8']);
});

test("a dialect's message is neither composed nor decoded without its option", () => {
  expect(() => hexOf(protocol, 'Select')).toThrow('Select exists only with the option dialect=new.');
  expect(shapes(rowsOf(protocol, [['rx', '00']]))).toEqual(['malformed 1']);
});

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
