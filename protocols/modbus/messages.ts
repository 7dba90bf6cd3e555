// The public functions of the Modbus Application Protocol V1.1b3.
import { bytes, choice, constant, countOf, derived, fallback, fromHex, group } from '../kit/index.ts';
import { inline, type Layout, list, type Message, message, type MessageSpec } from '../kit/index.ts';
import { sizeOf, text, toLatin1, u16be, u8, type ValuesOf } from '../kit/index.ts';
import { packedBits, registers, runIndicator, type Start } from './data.ts';

export const FUNCTIONS: Record<number, string> = {};

/** A function: its request, which is returned, and its response. */
function exchange<Q extends Layout, R extends Layout>(
  code: number,
  name: string,
  asks: Q,
  answers: R,
  spec: MessageSpec<ValuesOf<Q>> = {},
) {
  FUNCTIONS[code] = name;
  const response = message(`${name} response`, code, answers, { from: 'device' });
  return Object.assign(message(name, code, asks, { ...spec, from: 'host', reply: response, lead: 'Request:' }), {
    response,
  });
}

const address = u16be({ help: 'Counts from 0: "40001" is holding register 0.' });
const quantity = (max: number) => u16be({ min: 1, max });
const own =
  (name: string): Start =>
  (values) =>
    values[name];
const asked =
  (name: string): Start =>
  (_, { request }) =>
    request?.values[name];
const WRITES = {
  hazard: 'Changes the outputs or settings of a real device, perhaps for good. Unit 0 writes to every device.',
};

const readBits = { start: address, quantity: quantity(2000) };
export const readCoils = exchange(0x01, 'Read Coils', readBits, {
  byteCount: sizeOf('coils', u8()),
  coils: packedBits('Coil', 2000, asked('start')),
});
export const readInputs = exchange(0x02, 'Read Discrete Inputs', readBits, {
  byteCount: sizeOf('inputs', u8()),
  inputs: packedBits('Input', 2000, asked('start')),
});

const readWords = { start: address, quantity: quantity(125) };
const wordsRead = {
  byteCount: sizeOf('registers', u8()),
  registers: registers(125, asked('start'), { asked: 'quantity' }),
};
export const readHolding = exchange(0x03, 'Read Holding Registers', readWords, wordsRead);
export const readInputRegisters = exchange(0x04, 'Read Input Registers', readWords, wordsRead);

const oneCoil = { address, value: u16be({ names: { 0x0000: 'off', 0xff00: 'on' }, hex: true, strict: true }) };
export const writeCoil = exchange(0x05, 'Write Single Coil', oneCoil, oneCoil, WRITES);

const oneRegister = { address, value: u16be() };
export const writeRegister = exchange(0x06, 'Write Single Register', oneRegister, oneRegister, WRITES);

export const readExceptionStatus = exchange(
  0x07,
  'Read Exception Status',
  {},
  { outputs: u8({ hex: true, label: 'Exception status' }) },
);

const subFunction = u16be({
  label: 'Sub-function',
  names: {
    0x00: 'Return Query Data',
    0x01: 'Restart Communications',
    0x02: 'Return Diagnostic Register',
    0x03: 'Change ASCII Delimiter',
    0x04: 'Force Listen Only',
    0x0a: 'Clear Counters',
    0x0b: 'Bus Message Count',
    0x0c: 'Bus Communication Error Count',
    0x0d: 'Exception Count',
    0x0e: 'Server Message Count',
    0x0f: 'No Response Count',
    0x10: 'NAK Count',
    0x11: 'Busy Count',
    0x12: 'Overrun Count',
    0x14: 'Clear Overrun',
  },
});
const diagnostic = {
  subFunction,
  rest: choice('subFunction', {
    'Return Query Data': { words: list(u16be({ hex: true }), { min: 1, max: 125 }) },
    default: { data: u16be() },
  }),
};
export const diagnostics = exchange(0x08, 'Diagnostics', diagnostic, diagnostic, {
  hazard: [
    {
      when: (values) => values.subFunction === 'Force Listen Only',
      says: 'Silences the device until it is told to restart or its power is cycled.',
    },
    {
      when: (values) => values.subFunction === 'Change ASCII Delimiter',
      says: 'The device stops taking LF as the end of a frame.',
    },
  ],
});

const commStatus = u16be({ names: { 0x0000: 'ready', 0xffff: 'busy' }, hex: true });
export const getEventCounter = exchange(0x0b, 'Get Comm Event Counter', {}, { commStatus, eventCount: u16be() });

const RECEIVED = { 0x02: 'communication error', 0x10: 'overrun', 0x20: 'listen only', 0x40: 'broadcast' };
const SENT = {
  0x01: 'read exception',
  0x02: 'abort exception',
  0x04: 'busy exception',
  0x08: 'NAK exception',
  0x10: 'write time-out',
  0x20: 'listen only',
};
function describeEvent(event: number): string | undefined {
  if (event < 0x40) return { 0: 'Communication restart (0x00)', 4: 'Entered listen only (0x04)' }[event];
  const notes = Object.entries(event & 0x80 ? RECEIVED : SENT).filter(([mask]) => event & Number(mask));
  return [event & 0x80 ? 'Received' : 'Sent', ...notes.map(([, note]) => note)].join(', ');
}
export const getEventLog = exchange(
  0x0c,
  'Get Comm Event Log',
  {},
  {
    byteCount: sizeOf('log', u8()),
    log: inline({
      commStatus,
      eventCount: u16be(),
      messageCount: u16be(),
      events: list(u8({ hex: true, show: describeEvent }), { max: 64 }),
    }),
  },
);

export const writeCoils = exchange(
  0x0f,
  'Write Multiple Coils',
  {
    start: address,
    quantity: countOf('coils', u16be()),
    byteCount: sizeOf('coils', u8()),
    coils: packedBits('Coil', 1968, own('start')),
  },
  { start: address, quantity: quantity(1968) },
  WRITES,
);

export const writeRegisters = exchange(
  0x10,
  'Write Multiple Registers',
  {
    start: address,
    quantity: countOf('registers', u16be()),
    byteCount: sizeOf('registers', u8()),
    registers: registers(123, own('start')),
  },
  { start: address, quantity: quantity(123) },
  WRITES,
);

export const reportServerId = exchange(
  0x11,
  'Report Server ID',
  {},
  {
    byteCount: sizeOf('serverId', u8()),
    serverId: bytes({
      default: '01 FF',
      max: 251,
      help: "The device's own ID, the run byte (00 or FF) and any extras.",
    }),
    serverText: derived((values) => toLatin1(fromHex(values.serverId as string)).match(/[ -~]{3,}/)?.[0], {
      inSummary: true,
    }),
    runIndicator,
  },
);

const referenceType = u8({ min: 6, max: 6, quiet: true });
const fileRecord = { referenceType, file: u16be({ min: 1 }), record: u16be({ max: 9999 }) };
export const readFile = exchange(
  0x14,
  'Read File Record',
  {
    byteCount: sizeOf('groups', u8()),
    groups: list(group({ ...fileRecord, length: quantity(124) }), { min: 1, max: 35 }),
  },
  {
    byteCount: sizeOf('groups', u8()),
    groups: list(
      group({ groupLength: sizeOf('registers', u8(), { plus: 1 }), referenceType, registers: registers(124) }),
      { min: 1 },
    ),
  },
);

const fileWrite = {
  byteCount: sizeOf('groups', u8()),
  groups: list(group({ ...fileRecord, length: countOf('registers', u16be()), registers: registers(122) }), { min: 1 }),
};
export const writeFile = exchange(0x15, 'Write File Record', fileWrite, fileWrite, WRITES);

const masks = {
  address,
  andMask: u16be({ hex: true, default: 0xffff, label: 'AND mask' }),
  orMask: u16be({ hex: true, label: 'OR mask' }),
};
export const maskWrite = exchange(0x16, 'Mask Write Register', masks, masks, WRITES);

export const readWrite = exchange(
  0x17,
  'Read/Write Multiple Registers',
  {
    readStart: address,
    readQuantity: quantity(125),
    writeStart: address,
    writeQuantity: countOf('registers', u16be()),
    byteCount: sizeOf('registers', u8()),
    registers: registers(121, own('writeStart')),
  },
  { byteCount: sizeOf('registers', u8()), registers: registers(125, asked('readStart'), { asked: 'readQuantity' }) },
  WRITES,
);

export const readFifo = exchange(
  0x18,
  'Read FIFO Queue',
  { address },
  {
    byteCount: sizeOf('queue', u16be()),
    queue: inline({
      fifoCount: countOf('registers', u16be({ label: 'FIFO count' })),
      registers: registers(31, undefined, { min: 0 }),
    }),
  },
);

const meiType = constant(u8({ label: 'MEI type', names: { 0x0e: 'Device identification' }, hex: true }), 0x0e);
const level = u8({ names: { 1: 'basic', 2: 'regular', 3: 'extended', 4: 'one object' } });
export const objectId = u8({
  min: 0,
  names: {
    0: 'Vendor name',
    1: 'Product code',
    2: 'Revision',
    3: 'Vendor URL',
    4: 'Product name',
    5: 'Model name',
    6: 'Application name',
  },
});
export const readIdentification = exchange(
  0x2b,
  'Read Device Identification',
  { meiType, level, objectId },
  {
    meiType,
    level,
    conformity: u8({
      hex: true,
      names: {
        0x01: 'basic',
        0x02: 'regular',
        0x03: 'extended',
        0x81: 'basic, by object',
        0x82: 'regular, by object',
        0x83: 'extended, by object',
      },
    }),
    moreFollows: u8({ hex: true, names: { 0x00: 'no', 0xff: 'yes' } }),
    nextObjectId: u8(),
    objectCount: countOf('objects', u8()),
    objects: list(group({ objectId, objectLength: sizeOf('text', u8()), text: text() })),
  },
);

export const EXCEPTION = 0x80;

export const exception = message(
  'Exception response',
  EXCEPTION,
  {
    exception: u8({
      names: {
        0x01: 'Illegal function',
        0x02: 'Illegal data address',
        0x03: 'Illegal data value',
        0x04: 'Server device failure',
        0x05: 'Acknowledge',
        0x06: 'Server device busy',
        0x07: 'Negative acknowledge',
        0x08: 'Memory parity error',
        0x0a: 'Gateway path unavailable',
        0x0b: 'Gateway target device failed to respond',
      },
    }),
  },
  { from: 'device' },
);

const otherResponse = fallback('Other function response', { data: bytes() }, { from: 'device' });
export const otherFunction = fallback(
  'Other function',
  { data: bytes() },
  {
    from: 'host',
    reply: otherResponse,
    lead: 'Request:',
    help: "A function of the maker's own (65 to 72, 100 to 110), or any other that is not public.",
  },
);

export const messages: Message[] = [
  readCoils,
  readInputs,
  readHolding,
  readInputRegisters,
  writeCoil,
  writeRegister,
  readExceptionStatus,
  diagnostics,
  getEventCounter,
  getEventLog,
  writeCoils,
  writeRegisters,
  reportServerId,
  readFile,
  writeFile,
  maskWrite,
  readWrite,
  readFifo,
  readIdentification,
  exception,
  otherFunction,
];
