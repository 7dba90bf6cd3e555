import { expect, test } from 'vitest';
import { ascii, fieldOf, framesOf, hexOf, rowsOf, shapes, simulated } from '../../tests/support/protocols.ts';
import { fromHex, hazardsOf } from '../kit/index.ts';
import { kuando } from './index.ts';
import { messages } from './messages.ts';

const zeros = (count) => Array(count).fill('00').join(' ');
const EXAMPLE = `11 03 00 00 33 05 05 80 12 05 50 00 00 0F 05 00 10 02 00 64 00 32 00 A3 ${zeros(34)} FF FF FF FF 06 93`;
const KEEP_ALIVE = `8F ${zeros(55)} 06 04 55 FF FF FF 03 EB`;
const GREEN = `10 01 00 FF 00 01 00 80 ${zeros(48)} 06 04 55 FF FF FF 04 ED`;
const INFO = ascii('0001PLENOM00000100000001DASAN00020110817'.padEnd(64, '0'));
const sent = (hex) => rowsOf(kuando, [['tx', hex]])[0];

test("the spec's example has three steps, and composes again", () => {
  const row = sent(EXAMPLE);
  expect(row).toMatchObject({ status: 'ok', message: 'Steps' });
  expect(row.values.steps).toMatchObject([
    { next: 1, repeat: 3, blue: 51, onTime: 0.5, offTime: 0.5, changeAudio: true, volume: 0 },
    { next: 2, repeat: 5, red: 80, onTime: 1.5, changeAudio: false },
    { next: 0, green: 100, onTime: 5, tone: 'Fairy Tale', volume: 3 },
  ]);
  expect(hexOf(kuando, row.message, row.values)).toBe(EXAMPLE);
});

test("the defaults give the maker's own bytes", () => {
  expect(hexOf(kuando, 'Keep alive')).toBe(KEEP_ALIVE);
  expect(hexOf(kuando, 'Set light', { green: 255, unchecked: true })).toBe(GREEN);
  expect(() => hexOf(kuando, 'Set light', { green: 255 })).toThrow('green must be 0 to 100 %');
});

test.each([true, false])('the input report answers a keep-alive (directions known: %s)', (directed) => {
  const reads = [
    [directed ? 'tx' : 'rx', KEEP_ALIVE],
    ['rx', INFO],
  ];
  const [request, reply] = rowsOf(kuando, reads, { directed });
  expect(request.values.timeout).toBe(15);
  expect(reply).toMatchObject({ replyTo: 1, summary: 'Busylight, PLENOM00, serial 00000001' });
  expect(fieldOf(reply, 'mfgDate')).toMatchObject({ at: 32, size: 8, value: '20110817' });
});

test('the size of a report decides what it is', () => {
  const step = '10 01 64 00 00 01 00 80';
  const reports = [`00 ${GREEN}`, step, `00 ${step}`, `${step} 00`, `${GREEN} 00`, `${GREEN} ${GREEN}`];
  expect(shapes(reports.map(sent))).toEqual(['ok 65', 'ok 8', 'ok 9', 'truncated 9', 'malformed 65', 'malformed 128']);
  expect(fieldOf(sent(reports[0]), 'green')).toMatchObject({ at: 4, raw: 255 });
});

test('a swapped checksum gets a hint, and an unknown command a remark', () => {
  expect(sent(GREEN.replace('04 ED', 'ED 04')).problems.join()).toMatch('other order');
  expect(sent('18 01 64 00 00 01 00 80')).toMatchObject({ status: 'ok', problems: [expect.stringMatching('0x18')] });
});

test('only the bootloader, a reset and the loudest tone are hazardous', () => {
  const asks = (name, values = {}) => hazardsOf(kuando, {}, fromHex(hexOf(kuando, name, values))).length > 0;
  expect(messages.map(({ name }) => name).filter((name) => asks(name))).toEqual(['Reset device', 'Start bootloader']);
  expect(asks('Steps', { steps: [{}, { command: 'Start bootloader' }] })).toBe(true);
  expect([6, 7].map((volume) => asks('Set light', { volume }))).toEqual([false, true]);
});

test('keep-alives start with the first send, keep its settings, and end in the bootloader', async () => {
  const bench = simulated(kuando, { duties: true });
  expect(await bench.wait(20_000)).toEqual([]);
  await bench.send('Set light', { red: 100, sensitivity: 20 });
  const rows = await bench.wait(10_000);
  expect(rows.map(({ message }) => message)).toEqual(['Keep alive', 'Device info', 'Keep alive', 'Device info']);
  expect(rows[0].values).toMatchObject({ timeout: 15, sensitivity: 20 });
  await bench.send('Start bootloader');
  expect(await bench.wait(20_000)).toEqual([]);
  expect(await bench.ask('Keep alive')).toBeUndefined();
});

test('the view shows the colour and the sound', () => {
  const { view } = kuando.spec;
  const after = (...reports) => {
    const reads = reports.map((hex) => ['tx', hex]);
    return view.show(framesOf(kuando, reads).reduce(view.update, view.initial));
  };
  expect(after(GREEN, KEEP_ALIVE)[0]).toMatchObject({ lamps: [{ colour: 0x00ff00, state: 'on' }] });
  expect(after(GREEN, hexOf(kuando, 'Reset device'))[0]).toMatchObject({ lamps: [{ state: 'off' }] });
  expect(after(EXAMPLE)).toMatchObject([
    { lamps: [{ state: 'blinking' }] },
    { lamps: [{ colour: 0x000082 }, { colour: 0xcc0000 }, { colour: 0x00ff00, state: 'on' }] },
    { facts: expect.arrayContaining([{ label: 'Sound', text: 'Fairy Tale at volume 3' }]) },
  ]);
});

test('an unknown command is not summarised as its nearest known one', () => {
  expect(sent('21 01 64 00 00 01 00 00').summary).toBe('red 100 %, steady, unknown command 0x21');
});

test.each([1000, 100, 192])('a raw file, read %i bytes at a time, is cut into its reports', (piece) => {
  const file = fromHex([KEEP_ALIVE, INFO, `00 ${GREEN}`, zeros(64), EXAMPLE, GREEN.slice(0, 23)].join(' '));
  const reads = [];
  for (let at = 0; at < file.length; at += piece) reads.push(['rx', file.subarray(at, at + piece), 0]);
  const rows = rowsOf(kuando, reads, { directed: false });
  expect(shapes(rows)).toEqual(['ok 64', 'ok 64', 'ok 65', 'ok 64', 'ok 64', 'truncated 8']);
  expect(rows[1]).toMatchObject({ message: 'Device info', replyTo: 1 });
  expect(shapes(rowsOf(kuando, [['tx', [GREEN, GREEN, GREEN].join(' ')]]))).toEqual(Array(3).fill('ok 64'));
});
