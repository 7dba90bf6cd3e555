import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ascii, fieldOf, hexOf, rowsOf, shapes, simulated } from '../../../tests/support/protocols.ts';
import { CRC, fromHex, hazardsOf, HostSession, toHex } from '../../kit/index.ts';
import { cola2Csb } from '../index.ts';

function sealed(hex) {
  const crc = CRC['CRC-16/MODBUS'].compute(fromHex(hex));
  return `${hex} ${toHex([crc >> 8, crc & 255])}`;
}
const packet = (counter, payload, address = '05') =>
  sealed(`${address} 43 01 ${toHex([counter, 0, fromHex(payload).length + 8])} ${payload}`);
const UDI = '00 01 00 04 44 54 35 30 00 08 31 35 34 32 30 30 37 37';
const DT50 = { deviceName: 'DT50', serialNumber: '15420077' };
const POLL = '05 43 01 00 07 86 ED';
const READ = '02 02 02 02 00 00 00 0C 00 00 1A 2B 3C 4D 00 02 52 49 00 03';
const ANSWER = `02 02 02 02 00 00 00 16 00 00 1A 2B 3C 4D 00 02 52 41 00 03 00 08 ${ascii('15420077')}`;
const part = (hex, from, to = undefined) => toHex(fromHex(hex).subarray(from, to));

test.each([
  ['First Hello', {}, 'AA 48 26 7F'],
  ['First Hello', { crcOrder: 'lowFirst' }, 'AA 48 7F 26'],
  ['Follow Up Hello', {}, 'AA 68 FE 7E'],
  [
    'Reduced Device Information',
    { address: 5, ...DT50, mtu: 250, pollInterval: 2000, baudRates: 9 },
    `05 44 ${UDI} 00 FA 07 D0 09 5E F5`,
  ],
  ['FindMe', DT50, `AA 46 ${UDI} 43 70`],
  ['Initialize', DT50, `AA 49 ${UDI} 56 27`],
  ['SetNewAddress', { ...DT50, newAddress: 9 }, `AA 41 ${UDI} 00 09 80 D2`],
  ['SetNewAddress', { ...DT50, newAddress: 9, addressWidth: 'USInt' }, sealed(`AA 41 ${UDI} 09`)],
  ['SetNewAddress Response', { ...DT50, address: 9 }, `09 41 ${UDI} 00 09 E7 0B`],
  ['Switch Baud Rate', { baudRate: '115k2' }, 'AA 42 01 80 A0'],
  ['Baud Rate Objection', { address: 5 }, sealed('05 42 06')],
  ['Synchronize Baud Rate', {}, 'FF FF FF FF'],
  ['Synchronize Baud Rate', { heardAt: '115200 baud' }, 'E0 E0 E0 E0'],
  ['Empty Packet', { address: 5 }, POLL],
  ['Empty Packet', { address: 5, form: 'withCounter', counter: 3 }, sealed('05 43 01 03 00 08')],
  ['Empty Packet', { address: 5, form: 'withoutLength', ack: false, full: true }, sealed('05 43 02')],
  ['Read Variable by Index', { address: 5, sessionId: 0x1a2b3c4d, requestId: 2 }, `05 43 01 00 00 1C ${READ} 90 E9`],
])('%s %o', (name, values, hex) => {
  expect(hexOf(cola2Csb, name, values)).toBe(hex);
  const rows = rowsOf(cola2Csb, [['rx', `${hex} ${POLL} ${hex}`]], { directed: false });
  expect(rows.map(({ status, message }) => `${status} ${message}`)).toEqual([
    `ok ${name}`,
    'ok Empty Packet',
    `ok ${name}`,
  ]);
  expect(hexOf(cola2Csb, name, rows[0].values)).toBe(hex);
});

test('a fixed CRC order names the other one, and junk is noise', () => {
  const rows = rowsOf(cola2Csb, [['tx', 'AA 48 7F 26 13 37 99 05 43 01 00 00 30 AA 68 FE 7E']], {
    options: { crcOrder: 'highFirst' },
  });
  expect(shapes(rows)).toEqual(['bad-checksum 4', 'noise 9', 'ok 4']);
  expect(rows[0].problems.join()).toContain('crcOrder=lowFirst');
});

describe('telegrams across packets', () => {
  test.each([true, false])(
    'a repeat, a damaged packet and another slave change nothing (directions: %s)',
    (directed) => {
      const middle = packet(0, part(ANSWER, 5, 24));
      const reads = [
        ['tx', packet(7, READ)],
        ['rx', packet(255, part(ANSWER, 0, 5))],
        ['tx', packet(1, part(READ, 0, 9), '06')],
        ['tx', POLL],
        ['rx', middle.replace('1A 2B', '1A 2C')],
        ['tx', POLL],
        ['rx', middle],
        ['tx', POLL],
        ['rx', middle],
        ['tx', POLL],
        ['rx', packet(1, part(ANSWER, 24))],
      ];
      const rows = rowsOf(
        cola2Csb,
        reads.map(([dir, hex]) => [directed ? dir : 'rx', hex]),
        { directed },
      );
      expect(rows[4].status).toBe('bad-checksum');
      expect(rows[6].summary).toBe('Slave 5: 24 of 30 bytes of a telegram so far');
      expect(rows[8].summary).toContain('repeat');
      expect(rows[10]).toMatchObject({
        replyTo: 1,
        summary: 'Slave 5: Read Variable Response: SerialNumber: "15420077"',
      });
      expect(fieldOf(rows[10], 'value')).toMatchObject({ at: 6, size: 6, value: '15420077' });
    },
  );

  test('one packet holds a telegram and the start of the next', () => {
    const rows = rowsOf(cola2Csb, [
      ['tx', packet(0, `${READ} ${part(READ, 0, 3)}`)],
      ['tx', packet(1, part(READ, 3))],
    ]);
    expect(rows.map((row) => fieldOf(row, 'index'))).toMatchObject([
      { at: 24, raw: 3 },
      { at: 21, raw: 3 },
    ]);
  });

  test('a reply by index that looks like a name follows its request', () => {
    const header = '02 02 02 02 00 00 00 0D 00 00 00 00 00 01 00 01';
    const answer = `${header} 52 41 20 41 20`;
    const rows = rowsOf(cola2Csb, [
      ['tx', packet(0, `${header.replace('0D', '0C')} 52 49 20 41`)],
      ['rx', packet(0, part(answer, 0, 9))],
      ['rx', packet(1, part(answer, 9))],
    ]);
    expect(fieldOf(rows[2], 'index').raw).toBe(0x2041);
  });

  test('a write asks first however it is cut', () => {
    const write = `02 02 02 02 00 00 00 0E 00 00 00 00 00 01 00 01 57 49 00 23 01 C8`;
    const asks = (payload) => hazardsOf(cola2Csb, {}, fromHex(packet(0, payload))).length;
    expect([write, `${READ} ${write}`, part(write, 0, 19), part(write, 0, 6)].map(asks)).toEqual([1, 1, 1, 1]);
    expect([READ, `${READ} ${READ}`, part(READ, 0, 19)].map(asks)).toEqual([0, 0, 0]);
  });
});

describe('the simulated slave', () => {
  test('is found, moved once, and objects to a rate that it lacks', async () => {
    const bench = simulated(cola2Csb, { duties: true });
    expect((await bench.ask('First Hello', {}, 500)).values).toMatchObject({ address: 1, mtu: 128 });
    expect(await bench.ask('Follow Up Hello', {}, 500)).toBeUndefined();
    expect((await bench.send('Switch Baud Rate', { baudRate: '57k6' }, 500)).at(-1).message).toBe(
      'Baud Rate Objection',
    );
    expect((await bench.ask('SetNewAddress', { newAddress: 9 }, 500)).values.currentAddress).toBe(9);
    expect((await bench.ask('Read Variable by Name', { address: 9 })).values.value).toBe('26500001');
    expect((await bench.ask('SetNewAddress', { newAddress: 3 })).values.currentAddress).toBe(9);
  });

  test('answers every telegram while the master polls, counts and takes turns', async () => {
    const bench = simulated(cola2Csb, { duties: true });
    for (const { name, replies } of cola2Csb.messages.filter(
      ({ code, replies }) => replies && typeof code === 'string',
    )) {
      const { message, summary } = await bench.ask(name);
      expect(`${message} ${summary}`, name).toContain(replies[0].name);
    }
    await bench.ask('Register Event by Name', { state: true });
    expect((await bench.wait(12_200)).filter(({ summary }) => summary.includes('gotMessage'))).toHaveLength(12);
    await bench.host.close();

    const rows = rowsOf(cola2Csb, bench.reads);
    expect(rows.at(-1).message).toBe('Close Session Response');
    expect(rows.map(({ dir }) => dir)).toEqual(rows.map((_, i) => (i % 2 ? 'rx' : 'tx')));
    for (const side of ['tx', 'rx']) {
      const counters = rows
        .filter(({ dir, values }) => dir === side && 'counter' in values)
        .map(({ values }) => values.counter);
      expect(counters).toEqual(counters.map((_, i) => i));
    }
  });

  test.each([
    ['64 bytes until it is known', false, [64, 64, 64, 28]],
    ['that it told in a Hello', true, [128, 92]],
  ])('is sent a long telegram in packets of its MTU: %s', async (_, hello, sizes) => {
    const bench = simulated(cola2Csb, { duties: true });
    if (hello) await bench.ask('First Hello', {}, 500);
    const rows = await bench.send('Write Variable by Index', { index: 999, data: '5A'.repeat(200) }, 1000);
    const parts = rows.filter(({ dir, message }) => dir === 'tx' && message === 'Payload Packet');
    expect(parts.map(({ size }) => size - 8)).toEqual(sizes);
    expect(parts.map(({ values }) => values.counter)).toEqual(sizes.map((_, i) => i + 1));
    expect(rows.find(({ replyTo }) => replyTo === parts.at(-1).n).summary).toContain('VARIABLE_UNKNOWNINDEX');
    expect((await bench.ask('Read Variable by Index')).values.requestId).toBe(3);
  });

  test('asks for a damaged packet again, and repeats its own on a NACK', async () => {
    const bench = simulated(cola2Csb);
    expect((await bench.sendHex('01 43 01 00 07 00 00')).at(-1).values.ack).toBe(false);
    const first = await bench.ask('Open Session');
    expect((await bench.send('Empty Packet', { ack: false })).at(-1).hex).toBe(first.hex);
    expect((await bench.send('Open Session')).at(-1).message).toBe('Empty Packet');
  });
});

describe('the master', () => {
  function master() {
    vi.useFakeTimers();
    const [sent, errors] = [[], []];
    const host = new HostSession(
      cola2Csb,
      {},
      { write: async (bytes) => void sent.push(toHex(bytes)), onError: (error) => errors.push(String(error)) },
    );
    onTestFinished(() => (host.stopDuties(), void vi.useRealTimers()));
    const read = async () =>
      host.send((await host.prepare(cola2Csb.message('Read Variable by Index'), { address: 5, sessionId: 1 })).bytes);
    const hear = (hex) => (host.receive(fromHex(hex)), vi.advanceTimersByTimeAsync(30));
    async function write() {
      const values = { address: 5, sessionId: 1, index: 99, data: '5A'.repeat(120) };
      const { bytes } = await host.prepare(cola2Csb.message('Write Variable by Index'), values);
      for await (const part of host.inParts(bytes)) await host.send(part);
    }
    return { sent, errors, read, write, hear };
  }

  test('repeats with NACK after 5 s, and gives a silent slave up', async () => {
    const { sent, errors, read } = master();
    await read();
    await vi.advanceTimersByTimeAsync(60_000);
    expect(sent.map((hex) => hex.slice(0, 11))).toEqual(['05 43 01 00', '05 43 00 00', '05 43 00 00']);
    expect(errors).toEqual([expect.stringContaining('Slave 5 is offline: it does not answer')]);
  });

  test('lets no telegram in between the parts of another', async () => {
    const { sent, read, write, hear } = master();
    const both = Promise.all([write(), read()]);
    await vi.advanceTimersByTimeAsync(1);
    for (let i = 0; i < 3; i++) await hear(POLL);
    await both;
    expect(sent.map((hex) => hex.slice(9, 17))).toEqual(['00 00 48', '01 00 48', '02 00 14', '03 00 1C']);
  });

  test('drops the rest of a telegram when the slave goes offline', async () => {
    const { sent, write } = master();
    const refused = expect(write()).rejects.toThrow('the rest of the telegram was not sent');
    await vi.advanceTimersByTimeAsync(60_000);
    await refused;
    expect(sent.map((hex) => hex.slice(9, 11))).toEqual(['00', '00', '00']);
  });

  test('repeats on a NACK, and holds its payload while the slave is full', async () => {
    const { sent, read, hear } = master();
    await read();
    await hear(sealed('05 43 00 00 07'));
    expect(sent[1]).toBe(sent[0]);
    const second = read();
    await hear(sealed('05 43 03 00 07'));
    expect(sent.slice(2)).toEqual([POLL]);
    await hear(POLL);
    await second;
    expect(sent[3]).toMatch(/^05 43 01 01 00 1C/);
  });
});
