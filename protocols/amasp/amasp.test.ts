import { describe, expect, test } from 'vitest';
import { ascii, hexOf, rowsOf, shapes, simulated } from '../../tests/support/protocols.ts';
import { fromHex, hazardsOf } from '../kit/index.ts';
import { amasp } from './index.ts';

const decode = (packets, options = {}) => rowsOf(amasp, [['rx', ascii(packets)]], { options, directed: false });
const INTERRUPT = '!!500A01BC7D\r\n';

test.each([
  [0, '0000', '0000'],
  [1, '0024', '00FC'],
  [2, '060B', '03F3'],
  [3, 'F9F4', 'FC0C'],
  [4, '7113', '97F8'],
])('ECA %i gives the checks of the Arduino library', (eca, ofText, ofBytes) => {
  const packets = [`!?${eca}00F00CHello Slave!${ofText}\r\n`, `!#${eca}00F004\x80\xff\x01\xc3${ofBytes}\r\n`];
  expect([hexOf(amasp, 'MRP', { eca }), hexOf(amasp, 'SRP', { eca, data: '80 FF 01 C3' })]).toEqual(packets.map(ascii));
  expect(decode(packets.join(''))).toMatchObject([{ status: 'ok' }, { status: 'ok', replyTo: 1 }]);
});

test.each([
  ['!?500F00CHello Slave!', '37A4', '1F33'],
  ['!#500F00DHello Master!', 'DC92', 'C03D'],
  ['!~500F03', '3A2C', 'B9E2'],
  ['!!500A01', 'F310', 'BC7D'],
  ['!?500B001H', '95EC', '27A1'],
])('%s has its CRC in both variants, and the wrong variant is named', (start, legacy, modbus) => {
  expect(decode(`${start}${modbus}\r\n`)[0].status).toBe('ok');
  expect(decode(`${start}${legacy}\r\n`, { crcVariant: 'legacy' })[0].status).toBe('ok');
  const [row] = decode(`${start}${legacy}\r\n`);
  expect([row.status, row.problems.at(-1)]).toEqual(['bad-checksum', expect.stringMatching(/crcVariant=legacy/)]);
});

test.each([
  ['delimiters in a message', '!?5123009a\r\n!?5b\r\n16C2\r\n', ['ok 24']],
  ['a whole packet in a message', `!?000100E${INTERRUPT}0000\r\n`, ['ok 29']],
  ['lower-case hex', '!~000a0f0000\r\n', ['ok 14']],
  ['an empty message', '!?00010000000\r\n', ['ok 15']],
  ['a check where there should be none', '!~000A000001\r\n', ['bad-checksum 14']],
  ['a reserved algorithm', '!~600A000000\r\n', ['malformed 14']],
  ['a device ID that is not hex', '!~00GA000000\r\n', ['malformed 14']],
  ['no CR LF', `!~000A000000xx${INTERRUPT}`, ['malformed 14', 'ok 14']],
  ['exclamations', `Hi!!!${INTERRUPT}`, ['noise 5', 'ok 14']],
  ['a false start', `!?5001FFF${INTERRUPT}`, ['noise 9', 'ok 14']],
  ['lost bytes', `!?500F00CHel${INTERRUPT}${INTERRUPT}`, ['noise 12', 'ok 14', 'ok 14']],
  ['half a packet', '!#200100425', ['truncated 11']],
])('%s', (_, packets, expected) => expect(shapes(decode(packets))).toEqual(expected));

test('a message has 1 to 4095 bytes, and only a broadcast asks first', () => {
  expect(() => hexOf(amasp, 'MRP', { text: '' })).toThrow(/1 to 4095/);
  expect(shapes(rowsOf(amasp, [['tx', hexOf(amasp, 'MRP', { text: 'x'.repeat(4095) })]]))).toEqual(['ok 4110']);
  const asks = (device) => hazardsOf(amasp, {}, fromHex(hexOf(amasp, 'MRP', { device }))).length;
  expect([asks(0), asks(1)]).toEqual([1, 0]);
});

describe('the simulated slave', () => {
  test('answers each request with the check that it came with', async () => {
    const bench = simulated(amasp);
    const ask = async (values) => (await bench.ask('MRP', values)).values;
    expect(await ask({ eca: 4 })).toMatchObject({ text: 'Hello Master!', eca: 'Fletcher 16 bits' });
    expect((await ask({ text: '?' })).error).toBe('Unrecognized message');
    expect((await ask({ device: 0x123 })).error).toBe('Invalid device ID');
    expect((await ask({ device: 1, data: '00 FF' })).error).toMatch(/No errors/);
    expect((await ask({ device: 1, text: 'R' })).data).toBe('00 FF');
  });

  test('obeys a broadcast in silence, and ignores a failed check', async () => {
    const bench = simulated(amasp);
    expect(await bench.send('MRP', { device: 0, text: 'H' })).toHaveLength(1);
    expect(await bench.send('MRP', { device: 0xb, text: 'L', check: 1 })).toHaveLength(1);
    expect((await bench.ask('MRP', { device: 0xb, text: 'R' })).values.text).toBe('H');
  });

  test('interrupts, and the host confirms it', async () => {
    const bench = simulated(amasp, { duties: true });
    await bench.send('MRP', { eca: 5 });
    const [interrupt, confirmation] = await bench.wait(5000);
    expect([interrupt.hex, confirmation.hex]).toEqual([ascii(INTERRUPT), ascii('!~500A007913\r\n')]);
    expect(confirmation).toMatchObject({ dir: 'tx', replyTo: interrupt.n });
  });
});
