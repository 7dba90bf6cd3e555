import { describe, expect, test } from 'vitest';
import { ascii, fieldOf, framesOf, hexOf, rowsOf, shapes, simulated } from '../../tests/support/protocols.ts';
import { fromHex, hazardsOf } from '../kit/index.ts';
import { ssdp } from './index.ts';

const LIBRARY = { dialect: 'library' };
const TILDE = { envelope: 'tilde' };
const VERSION = '79 29 9D A1 01 04 03 41 42 43';
/** Reads as `tx 51 01`. */
const rowsFor = (lines, options = {}, directed = true) =>
  rowsOf(
    ssdp,
    lines.map((line) => [line.slice(0, 2), line.slice(3)]),
    { options, directed },
  );
const story = (rows) => rows.map(({ message, replyTo }) => `${message}${replyTo ? ` to ${replyTo}` : ''}`);

test.each([
  ['00 01', 'Bool', true],
  ['01 FB', 'SByte', -5],
  ['02 FB', 'Byte', 251],
  ['03 D4 FE', 'Int16', -300],
  ['04 50 C3', 'UInt16', 50_000],
  ['05 FE FF FF FF', 'Int32', -2],
  ['06 00 00 00 80', 'UInt32', 2 ** 31],
  ['09 02 00 7E', 'ByteArray', '00 7E'],
  ['09 00', 'ByteArray', ''],
  ['0A 04 44 61 74 61', 'String', 'Data'],
  ['0A 00', 'String', ''],
  ['0B CD CC 14 42', 'Float', 37.2],
  ['0C 9D A1', 'Time16', '20:12:58'],
  ['0D 79 29', 'Date16', '2020-11-25'],
])('%s is the %s %s', (hex, type, value) => {
  const values = { pins: [{ pin: 7, type, value }] };
  expect(rowsFor([`tx 53 07 ${hex}`])[0].values).toEqual(values);
  expect(hexOf(ssdp, 'Set', values)).toBe(`53 07 ${hex}`);
});

test('times and dates have their parts, a byte order and a range', () => {
  const [big] = rowsFor(['rx 40 01 0C A1 9D'], { dateTimeOrder: 'big' });
  expect(['hour', 'minute', 'second'].map((name) => fieldOf(big, name).value)).toEqual([20, 12, 58]);
  const [unset] = rowsFor(['rx 40 01 0D 00 00']);
  expect([unset.status, unset.problems[0]]).toEqual(['ok', '2000-00-00 is not a date of 2000 to 2127.']);
  expect(hexOf(ssdp, 'Value', unset.values)).toBe('40 01 0D 00 00');
  expect(() => hexOf(ssdp, 'Set', { pins: [{ type: 'Time16', value: '24:00:00' }] })).toThrow(/time of day/);
});

test.each([
  'tx 53 01 07 00',
  'tx 53 01 0A 05 41',
  'tx 53',
  'tx 51',
  'tx 56 00',
  'tx 5A',
  'rx 40 01 03 00',
  'rx 23 01 08 00',
])('%s is malformed', (line) => expect(rowsFor([line]).map(({ status }) => status)).toEqual(['malformed']));

describe('the paper dialect', () => {
  test('values leave a request waiting, and @ answers it only where it cannot be values', () => {
    const rows = rowsFor(['tx 56', 'rx 40 01 02 09', `rx 23 ${VERSION}`, 'tx 49', 'rx 40 05', 'tx 51 02', 'rx 21 03']);
    expect(story(rows)).toEqual([
      'Version',
      'Value',
      'Version reply to 1',
      'Info',
      'Pin count to 4',
      'Query',
      'Error to 6',
    ]);
    expect(fieldOf(rows[2], 'manufactured').value).toContain('2020-11-25 20:12:58');
    expect(rows[4].values).toEqual({ header: '@', numPins: 5 });
  });

  test('metadata names the pins in later rows and in the view', () => {
    const lines = ['rx 23 02 0B 04 54 65 6D 70', 'tx 51 02', 'rx 40 05 02 01', 'rx 40 02 0B 00 00 12 42'];
    const rows = rowsFor(lines);
    expect(story(rows)).toEqual(['Metadata', 'Query', 'Value', 'Value to 2']);
    expect(rows[3].summary).toBe('Temp (pin 2) = 36.5');
    const { view } = ssdp.spec;
    const frames = framesOf(
      ssdp,
      [lines[0], lines[3]].map((line) => ['rx', line.slice(3)]),
    );
    expect(view.show(frames.reduce(view.update, view.initial))[0].facts).toEqual([
      { label: 'Temp (2, Float)', text: '36.5' },
    ]);
  });
});

describe('the library dialect', () => {
  const lines = [
    'tx 49',
    'rx 49 05',
    'tx 49 00',
    'rx 49 C9 00 01 41',
    'tx 51 49',
    'tx 53 01 00 01',
    'rx 49 02 07',
    'tx 56',
    'rx 05',
  ];
  const told = [
    'Info',
    'Pin count to 1',
    'Info by index',
    'Metadata to 3',
    'Query',
    'Set',
    'Value to 5',
    'Version',
    'Version reply to 8',
  ];

  test('replies are read from the last request that expects one, whatever byte they start with', () => {
    expect(story(rowsFor(lines, LIBRARY))).toEqual(told);
  });

  test('the same holds without directions', () => {
    const oneWire = lines.map((line) => `rx${line.slice(2)}`);
    expect(story(rowsFor(oneWire, LIBRARY, false))).toEqual(told);
  });

  test('setting a string has a warning of its own', () => {
    const count = (hex, options) => hazardsOf(ssdp, ssdp.options(options), fromHex(hex)).length;
    expect([count('53 01 0A 00', LIBRARY), count('53 01 09 01 00', LIBRARY)]).toEqual([2, 2]);
    expect([count('53 01 09 00', LIBRARY), count('53 01 0A 00', {}), count('51 01', LIBRARY)]).toEqual([1, 1, 0]);
  });

  test('the host leaves text mode once, and pauses between requests', async () => {
    const bench = simulated(ssdp, { options: LIBRARY, duties: true });
    await bench.send('Info', {}, 130);
    await bench.send('Version', {}, 130);
    const sent = bench.reads.filter(([dir]) => dir === 'tx');
    expect(sent.map(([, bytes]) => [...bytes])).toEqual(
      [ascii('startbin\n'), '49', '56'].map((hex) => [...fromHex(hex)]),
    );
    expect(Math.min(sent[1][2] - sent[0][2], sent[2][2] - sent[1][2])).toBeGreaterThan(0.1);
  });
});

test('the tilde envelope frames a stream, and is part of the frame', () => {
  const rows = rowsFor(['tx 41 7E 02 51', 'tx 7E 7E 00 7E 01 56 7E 03 51'], TILDE);
  expect(shapes(rows)).toEqual(['noise 1', 'ok 4', 'malformed 2', 'ok 3', 'truncated 3']);
  expect(fieldOf(rows[1], 'length')).toMatchObject({ at: 1, raw: 2 });
  expect(hexOf(ssdp, 'Query', { pins: [0x7e] }, TILDE)).toBe('7E 02 51 7E');
});

describe('the simulated device', () => {
  test.each([{}, TILDE, LIBRARY, { ...LIBRARY, ...TILDE }])('answers every request with %o', async (options) => {
    const bench = simulated(ssdp, { options });
    for (const { name, replies } of ssdp.messages.filter((message) => message.replies)) {
      expect(await bench.ask(name), name).toMatchObject({ status: 'ok', message: replies[0].name });
    }
    const many = await bench.ask('Query', { pins: Array(200).fill(2) });
    expect(many.status).toBe('ok');
    expect((await bench.wait(2000)).length).toBe(options.dialect ? 0 : 1);
  });

  test('keeps values of the right type, and refuses unknown pins', async () => {
    const bench = simulated(ssdp);
    const site = { pin: 12, type: 'String', value: 'Meadow' };
    expect(await bench.send('Set', { pins: [site, { pin: 7, type: 'Byte', value: 1 }] })).toHaveLength(1);
    expect((await bench.ask('Query', { pins: [12, 7] })).values.pins).toEqual([
      site,
      { pin: 7, type: 'Int16', value: 40 },
    ]);
    expect((await bench.ask('Query', { pins: [99] })).message).toBe('Error');
  });

  test('has the faults of the library', async () => {
    const bench = simulated(ssdp, { options: LIBRARY });
    expect((await bench.ask('Query', { pins: [12, 8] })).values.pins).toEqual([
      { pin: 8, type: 'Int16', value: -15_536 },
    ]);
    expect(await bench.ask('Query', { pins: [12] })).toBeUndefined();
  });
});
