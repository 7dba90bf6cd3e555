import { describe, expect, test } from 'vitest';
import { fieldOf, hexOf, rowsOf, shapes, simulated } from '../../tests/support/protocols.ts';
import { CRC, fromHex, hazardsOf, toHex } from '../kit/index.ts';
import { isadoreUnit as unit } from './index.ts';

const DERV = '44 45 52 56';
const withCrc = (hex) => `${DERV} ${hex} ${toHex([CRC['CRC-8/MAXIM-DOW'].compute(fromHex(`${DERV} ${hex}`))])}`;

// From the unit's firmware.
const EXCHANGES = [
  ['66 00 01', '66 00 01 04 64 19 DC 05 86', 'temperature', 76.8],
  ['97 07 08', '97 07 08 04 98 7F 01 00 3E', 'pressure', 98.2],
  ['F4 01 0E', 'F4 01 0E 04 B7 17 FE 7F 74', 'differentialPressure', -1.25],
  ['F4 01 0E', 'F4 01 0E 08 28 C3 B2 A1 04 00 00 5C B8', 'probeAddress', '0x5C000004A1B2C328'],
  ['66 00 02', '66 00 02 00 13', 'dataSize', 0],
  ['66 00 40 08', '66 00 40 04 DB FF FF FF 47', 'calibration', -37],
  ['0B 00 0A', '0B 00 0A 02 6F FE 4A', 'probeTemperature', -25.0625],
  ['34 12 3F', '34 12 3F 02 03 00 C9', 'version', 3.03],
];

test.each(EXCHANGES)('%s is answered by %s', (request, reply, name, value) => {
  const reads = [
    ['tx', `${DERV} ${request}`],
    ['rx', `${DERV} ${reply}`],
  ];
  const rows = rowsOf(unit, reads);
  expect([rows[1].replyTo, fieldOf(rows[1], name).value]).toEqual([1, value]);
  expect(rows.map((row) => hexOf(unit, row.message, row.values))).toEqual(reads.map(([, hex]) => hex));
});

test('without directions, requests and replies are told apart', () => {
  const frames = [
    ...EXCHANGES.flatMap(([request, reply]) => [request, reply]),
    '00 00 C8 04 00',
    '66 00 41 08 01 00 00 00',
    '66 00 01',
  ];
  const wire = frames.map((hex) => `${DERV} ${hex}`);
  const rows = rowsOf(unit, [['rx', wire.join(' ')]], { directed: false });
  expect(rows.map(({ status, hex }) => `${status} ${hex}`)).toEqual(wire.map((hex) => `ok ${hex}`));
  expect(rows.filter(({ replyTo }) => replyTo)).toHaveLength(EXCHANGES.length);
});

test.each([
  ['rx', withCrc(`01 00 08 04 ${DERV}`), ['ok 13']],
  ['tx', `${DERV} 01 00 41 08 ${DERV}`, ['ok 12']],
  ['rx', `${DERV} 2C 01 03 02 D6 06 20`, ['bad-checksum 11']],
  ['rx', withCrc('01 00 01 02 64 19'), ['malformed 11']],
  ['rx', withCrc('01 00 63 02 64 19'), ['ok 11']],
  ['rx', `${DERV} 01 00 01 FF ${withCrc('01 00 09 01 01')}`, ['noise 8', 'ok 10']],
  ['tx', `${DERV} 66 ${DERV} 66 00 01`, ['truncated 5', 'ok 7']],
  ['tx', `${DERV} ${DERV} 66 00 01 ${DERV} 66`, ['noise 4', 'ok 7', 'truncated 5']],
])('%s %s is %j', (dir, hex, expected) => expect(shapes(rowsOf(unit, [[dir, hex]]))).toEqual(expected));

test('changing the address or the calibration is hazardous, and nothing else is', () => {
  const hazardous = unit.messages.filter(
    ({ name, from }) => from === 'host' && hazardsOf(unit, unit.options(), fromHex(hexOf(unit, name))).length > 0,
  );
  expect(hazardous.map(({ name }) => name)).toEqual(['Set calibration value', 'Change address']);
});

describe('the simulated units', () => {
  test('answer every request', async () => {
    const bench = simulated(unit);
    for (const { name, replies } of unit.messages.filter((message) => message.replies)) {
      const fitted = !/^(Drive|SP|Unknown)/.test(name);
      const reply = await bench.ask(name, { address: name.startsWith('Multipoint') ? 2 : 1 });
      expect(reply, name).toMatchObject({ status: 'ok', message: fitted ? replies[0].name : 'Sensor not fitted' });
    }
  });

  test('walk a cable to its end, until a reset', async () => {
    const bench = simulated(unit);
    const kinds = [];
    for (const reset of [false, false, false, false, true]) {
      if (reset) await bench.ask('Multipoint reset');
      kinds.push(typeof (await bench.ask('Multipoint temperature channel 2')).values.probeTemperature);
    }
    expect(kinds).toEqual(['number', 'number', 'string', 'string', 'number']);
  });

  test('keep their calibration and take a new address in silence', async () => {
    const bench = simulated(unit);
    await bench.ask('Set calibration value', { calibration: -5 });
    expect(await bench.ask('Get calibration value', { calibrated: 1 })).toBeUndefined();
    expect(await bench.send('Change address', { newAddress: 77 })).toHaveLength(1);
    expect(await bench.ask('Unit version')).toBeUndefined();
    expect((await bench.ask('Get calibration value', { address: 77 })).values.calibration).toBe(-5);
  });
});
