// Unit 1: 10,000 each of coils, inputs and registers, ten files, and the serial line's counters.
import { type Device, type Frame, fromLatin1, type Input, type Message, toHex, type Values } from '../kit/index.ts';
import * as about from './diagnostics.ts';
import * as modbus from './messages.ts';

const UNIT = 1;
const SIZE = 10_000;
const FILES = 10;
const IDENTITY = ['Buslens', 'SIM-1', '1.0', 'about:blank', 'Simulated I/O module', 'Bench', 'Demo'];
const COUNTERS = [
  'Bus Message Count',
  'Bus Communication Error Count',
  'Exception Count',
  'Server Message Count',
  'No Response Count',
  'NAK Count',
  'Busy Count',
  'Overrun Count',
] as const;

class Refusal extends Error {}

function span<T>(table: T[] | undefined, start: number, count: number): T[] {
  if (!table || start + count > SIZE) throw new Refusal('Illegal data address');
  return table.slice(start, start + count);
}

function store<T>(table: T[] | undefined, start: number, items: T[]): { start: number; quantity: number } {
  span(table, start, items.length);
  table!.splice(start, items.length, ...items);
  return { start, quantity: items.length };
}

export function simulate(device: Device): void {
  const coils = Array<boolean>(SIZE).fill(false);
  const holding = Array<number>(SIZE).fill(0);
  const measurements = Array.from({ length: SIZE }, (_, address) => address);
  const files: number[][] = [];
  const file = (number: number) => (number <= FILES ? (files[number] ??= Array<number>(SIZE).fill(0)) : undefined);
  const counters = new Map<unknown, number>();
  const count = (counter: (typeof COUNTERS)[number] | 'events') =>
    counters.set(counter, (counted(counter) + 1) & 0xffff);
  const counted = (counter: unknown) => counters.get(counter) ?? 0;
  let events: number[] = [];
  let listenOnly = false;

  // Input register 0 counts tenths of a second and register 1 is a slow wave, so that there is something to plot.
  device.every(100, () => {
    measurements[0] = (measurements[0] + 1) & 0xffff;
    measurements[1] = Math.round(500 + 400 * Math.sin(measurements[0] / 20));
  });

  function answer(frame: Frame, work: () => void): void {
    const { unit, subFunction } = frame.values;
    count('Bus Message Count');
    if (unit !== UNIT && unit !== 0) return;
    count('Server Message Count');
    events = [unit === 0 ? 0xc0 : 0x80, ...events].slice(0, 64);
    if (unit === 0 || listenOnly) count('No Response Count');
    if (listenOnly && subFunction !== 'Restart Communications') return;
    try {
      if (frame.status !== 'ok' || frame.values.unchecked) throw new Refusal('Illegal data value');
      work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      count('Exception Count');
      if (unit === UNIT)
        device.send(modbus.exception, { unit, function: frame.content.bytes[1], exception: error.message } as Values);
    }
  }

  function serve<Q, R>(
    request: Message<Q> & { response: Message<R> },
    work: (values: Q) => Input<R> | undefined,
  ): void {
    device.on(request, (values, frame) =>
      answer(frame, () => {
        const response = work(values);
        if (frame.message !== about.getEventCounter) count('events');
        if (response && values.unit === UNIT) device.send(request.response, response);
      }),
    );
  }

  device.onOther((frame) => {
    if (frame.status === 'bad-checksum') count('Bus Communication Error Count');
    else if (frame.checkedBits > 0 && frame.from === 'host') {
      answer(frame, () => {
        throw new Refusal('Illegal function');
      });
    }
  });

  serve(modbus.readCoils, ({ start, quantity }) => ({ coils: span(coils, start, quantity) }));
  // Each input is wired to the coil of the same address.
  serve(modbus.readInputs, ({ start, quantity }) => ({ inputs: span(coils, start, quantity) }));
  serve(modbus.readHolding, ({ start, quantity }) => ({ registers: span(holding, start, quantity) }));
  serve(modbus.readInputRegisters, ({ start, quantity }) => ({ registers: span(measurements, start, quantity) }));
  serve(modbus.writeCoil, (values) => store(coils, values.address, [values.value === 'on']) && values);
  serve(modbus.writeRegister, (values) => store(holding, values.address, [values.value]) && values);
  serve(modbus.writeCoils, (values) => store(coils, values.start, values.coils));
  serve(modbus.writeRegisters, ({ start, registers }) => store(holding, start, registers));
  serve(about.readExceptionStatus, () => ({
    outputs: coils.slice(0, 8).reduce((byte, on, bit) => byte | (Number(on) << bit), 0),
  }));
  serve(about.getEventCounter, () => ({ eventCount: counted('events') }));
  serve(about.getEventLog, () => ({
    eventCount: counted('events'),
    messageCount: counted('Bus Message Count'),
    events,
  }));
  serve(about.reportServerId, () => ({ serverId: `01 FF ${toHex(fromLatin1(IDENTITY[4]))}` }));

  serve(modbus.maskWrite, (values) => {
    const { address, andMask, orMask } = values;
    store(holding, address, [(span(holding, address, 1)[0] & andMask) | (orMask & ~andMask)]);
    return values;
  });

  serve(modbus.readWrite, ({ readStart, readQuantity, writeStart, registers }) => {
    span(holding, readStart, readQuantity);
    store(holding, writeStart, registers);
    return { registers: span(holding, readStart, readQuantity) };
  });

  // The register at the address holds the queue's length, and the queue follows it.
  serve(modbus.readFifo, ({ address }) => {
    const [length] = span(holding, address, 1);
    if (length > 31) throw new Refusal('Illegal data value');
    return { registers: span(holding, address + 1, length) };
  });

  serve(modbus.readFile, ({ groups }) => {
    if (groups.reduce((size, { length }) => size + 2 + 2 * length, 0) > 251) throw new Refusal('Illegal data value');
    return { groups: groups.map((each) => ({ registers: span(file(each.file), each.record, each.length) })) };
  });

  serve(modbus.writeFile, (values) => {
    for (const each of values.groups) span(file(each.file), each.record, each.registers.length);
    for (const each of values.groups) store(file(each.file), each.record, each.registers);
    return values;
  });

  serve(about.readIdentification, ({ level, objectId }) => {
    const first = about.objectId.toInteger(objectId);
    const known = level === 'basic' ? 3 : IDENTITY.length;
    if (typeof level === 'number') throw new Refusal('Illegal data value');
    if (level === 'one object' && first >= known) throw new Refusal('Illegal data address');
    const objects = IDENTITY.map((text, id) => ({ objectId: id, text }));
    return {
      level,
      conformity: 0x82,
      objects: objects.slice(first < known ? first : 0, level === 'one object' ? first + 1 : known),
    };
  });

  serve(about.diagnostics, (values) => {
    const { subFunction } = values;
    const wasSilent = listenOnly;
    if (typeof subFunction === 'number') throw new Refusal('Illegal function');
    if (subFunction === 'Return Diagnostic Register') return { subFunction, data: 0 };
    if (COUNTERS.some((counter) => counter === subFunction)) return { subFunction, data: counted(subFunction) };
    if (subFunction === 'Clear Counters' || subFunction === 'Restart Communications') counters.clear();
    if (subFunction === 'Restart Communications') events = values.data === 0xff00 ? [0] : [0, ...events].slice(0, 64);
    listenOnly = subFunction === 'Force Listen Only';
    return listenOnly || wasSilent ? undefined : values;
  });
}
