import { expect, test } from 'vitest';
import { fieldOf, hexOf, rowsOf, shapes } from '../../../tests/support/protocols.ts';
import { bool, datagram, defineProtocol, inferred, message, option, retold, u8, when } from '../index.ts';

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
