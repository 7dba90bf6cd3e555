import { expect, test } from 'vitest';
import { fieldOf, framesOf, hexOf, rowsOf, shapes, simulated } from '../../tests/support/protocols.ts';
import { fromHex, hazardsOf, toHex } from '../kit/index.ts';
import { tiled } from './index.ts';
import { view } from './view.ts';

const FORK = { commandSet: 'dmxFork' };
const zeros = (count) => '00 '.repeat(count);

/** A frame to 0x00D0 around a command byte and its body. */
function framed(hex) {
  const bytes = [0xa4, fromHex(hex).length + 6, 0x00, 0xd0, 0, 0, 0, ...fromHex(hex)];
  return toHex([...bytes, bytes.reduce((parity, byte) => parity ^ byte)]);
}
const read = (hex, options = {}, dir = 'tx') => rowsOf(tiled, [[dir, framed(hex)]], { options })[0];

test.each([
  ['PING', 'A4 07 00 D0 00 00 00 03 70', {}],
  ['DEVS_STATUS', 'A4 07 FF 00 F0 00 00 05 A9', {}],
  [
    'SET',
    'A4 0F 00 D0 00 00 00 AA 3F 00 FF 80 40 20 10 08 E9',
    { leds: 'ALL_LEDS', red: 255, green: 128, blue: 64, amber: 32, coolWhite: 16, warmWhite: 8 },
  ],
  [
    'INCREASE',
    'A4 10 00 D0 00 00 00 AB 05 00 0A 00 14 00 00 00 3C E8',
    { leds: 'RED_LED,BLUE_LED', red: 10, blue: 20, duration: 60 },
  ],
  [
    'DIM',
    'A4 10 00 D0 00 00 00 AD 30 00 00 00 00 00 5A 2D 0A 84',
    { leds: 0x30, coolWhite: 90, warmWhite: 45, duration: 10 },
  ],
  [
    'DIM',
    'A4 0F 00 D0 00 00 00 AD 30 00 00 00 00 00 5A 2D 91',
    { leds: 0x30, coolWhite: 90, warmWhite: 45, hasDuration: false },
  ],
])('%s %s', (message, hex, values) => {
  expect(hexOf(tiled, message, values)).toBe(hex);
  const [row] = rowsOf(tiled, [['tx', hex]]);
  expect(row).toMatchObject({ status: 'ok', message });
  expect(hexOf(tiled, message, row.values)).toBe(hex);
});

test.each([
  ['00', 'OK', [0]],
  ['04', 'LOCALIZATION', [1]],
  ['05', 'DEVS_STATUS', Array.from({ length: 36 }, (_, n) => 2 * n)],
  ['06', 'LOCATION_STATUS', [1, 25]],
  ['09', 'SYSTEM_READY', [0]],
  ['AA', 'SET', [8, 9]],
  ['AC', 'DECREASE', [9]],
  ['AD', 'DIM', [8, 9]],
  ['AE', 'STATUS', [0, 6]],
  ['CF', 'GET_PRESCALER', Array.from({ length: 71 }, (_, n) => n)],
  ['77', 'Unknown command', Array.from({ length: 71 }, (_, n) => n)],
])('command %s is %s in its sizes from either side, and malformed in any other', (code, name, sizes) => {
  for (const dir of ['tx', 'rx']) {
    for (let size = 0; size <= 70; size++) {
      const { status, message } = read(`${code} ${zeros(size)}`, {}, dir);
      expect(`${status} ${message?.replace(' update', '')}`, `${dir} ${size}`).toBe(
        `${sizes.includes(size) ? 'ok' : 'malformed'} ${name}`,
      );
    }
  }
});

test('every device record has four doubles, in the chosen byte order', () => {
  const record = `D1 02 3F F8 ${zeros(6)} ${zeros(16)} C0 ${zeros(7)}`;
  expect(read(`0B 01 ${record}`, { doubleOrder: 'big' }, 'rx').values.devices).toEqual([
    { deviceId: 0xd1, deviceStatus: 'Online but unresponsive', xMin: 1.5, xMax: 0, yMin: 0, yMax: -2 },
  ]);
  expect(read(`0B 02 ${record}`, {}, 'rx').status).toBe('malformed');
  expect(read(`06 02 ${zeros(6)} F8 3F ${zeros(16)}`, {}, 'rx').values.x).toBe(1.5);
});

test('the two masks order their colours differently', () => {
  expect(read(`AA 02 02 ${zeros(6)}`).values).toMatchObject({ leds: ['GREEN_LED'], sensors: ['BLUE_CS'] });
  expect(fieldOf(read(`AA 3F 0F ${zeros(6)}`), 'sensors').text).toBe('ALL_CS (0x0F)');
});

test('the DMX fork has its own numbering', () => {
  const bodies = ['04 01 02', '06 FF', '0B 01', '0C', '0D 02 01 02'];
  expect(bodies.map((body) => read(body, FORK).message)).toEqual([
    'ONLINE',
    'LOCALIZATION',
    'LOCATION_STATUS',
    'DEVS_STATUS_ALL',
    'DMX',
  ]);
  expect(hexOf(tiled, 'DMX', { destination: 0, channels: [0, 0, 255, 255, 255, 255, 255] }, FORK)).toBe(
    'A4 10 00 00 00 00 00 0D 07 00 00 FF FF FF FF FF 00 41',
  );
  expect(fromHex(hexOf(tiled, 'LOCALIZATION', {}, FORK))[7]).toBe(0x06);
  expect(() => hexOf(tiled, 'DMX')).toThrow('commandSet=dmxFork');
  expect(read('0D 02 01 02').message).toBe('Unknown command');
});

test('a short length starts no frame, and a false start hides none', () => {
  expect(shapes(rowsOf(tiled, [['rx', `A4 06 ${framed('03')} A4 F0 ${framed('03')}`]]))).toEqual([
    'noise 2',
    'ok 9',
    'noise 2',
    'ok 9',
  ]);
});

test('glare, infrared and DMX are confirmed', () => {
  const asks = (hex) => hazardsOf(tiled, FORK, fromHex(framed(hex))).length > 0;
  const hazardous = [`AA 01 00 FF ${zeros(5)}`, `AA 40 00 ${zeros(6)}`, '0D 00'];
  const harmless = [
    `AA 3F 00 ${zeros(6)}`,
    `AA 02 00 FF ${zeros(5)}`,
    `AD 01 00 FF ${zeros(5)} 05`,
    `AC 7F 00 FF ${zeros(6)}`,
  ];
  expect([...hazardous, ...harmless].filter(asks)).toEqual(hazardous);
});

test.each([{}, FORK])('the simulated server answers every request with %j', async (options) => {
  const bench = simulated(tiled, { options });
  for (const { name } of tiled.messages.filter(({ replies, onlyWith }) => replies && (!onlyWith || options === FORK))) {
    expect((await bench.ask(name))?.status, name).toBe('ok');
  }
});

test('a simulated tile sets, fades and reports its LEDs, and the view follows', async () => {
  const bench = simulated(tiled);
  await bench.ask('SET', { leds: ['RED_LED', 'BLUE_LED'], red: 100, green: 9, blue: 20 });
  await bench.ask('DECREASE', { leds: 'BLUE_LED', blue: 50 });
  await bench.ask('DIM', { leds: 'RED_LED', red: 200, duration: 2 }, 1000);
  expect((await bench.send('STATUS')).slice(1)).toMatchObject([
    { message: 'OK' },
    { values: { red: 150, green: 0, blue: 0 } },
  ]);
  expect((await bench.ask('PING', { destination: 0xd2 })).message).toBe('ERR');
  const [{ lamps }] = view.show(framesOf(tiled, bench.reads).reduce(view.update, view.initial));
  expect(lamps.filter(({ state }) => state === 'on').map(({ label }) => label)).toEqual(['RED_LED 150']);
});

test.each([
  ['A4 10 00 D0 00 00 00 AB 05 00 0A 00 14 00 00 00 3C E8', '0x00D0: red 10, blue 20 over 60 s'],
  ['A4 0F 00 D0 00 00 00 AD 30 00 00 00 00 00 5A 2D 91', '0x00D0: cool white 90, warm white 45'],
  ['A4 0B FF 00 F0 00 00 05 D0 01 D1 03 A6', 'User client: 0xD0 online and responsive, 0xD1 offline'],
])('%s is summed up as "%s"', (hex, summary) => {
  expect(rowsOf(tiled, [['rx', hex]], { directed: false })[0].summary).toBe(summary);
});

test('a duration byte softens DIM, but not SET', () => {
  const asks = (name) => hazardsOf(tiled, {}, fromHex(hexOf(tiled, name, { leds: 1, red: 255, duration: 5 }))).length;
  expect(['SET', 'DIM'].map(asks)).toEqual([1, 0]);
});
