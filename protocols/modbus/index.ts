import { checksum, constant, defineProtocol, type Field, type Layout, LRC8 } from '../kit/index.ts';
import { type Message, option, type ProtocolSpec, u16le, u8 } from '../kit/index.ts';
import { asciiFraming } from './ascii-framing.ts';
import { readingOptions } from './data.ts';
import { FUNCTIONS } from './exchange.ts';
import { EXCEPTION, exception, messages } from './messages.ts';
import { CRC16, rtuFraming } from './rtu-framing.ts';
import { simulate } from './simulator.ts';

const unit = u8({ default: 1, min: 0, max: 255, help: '1 to 247 is a device; 0 is a broadcast to all.' });
const publicFunction = u8({ names: FUNCTIONS });
const otherFunction = u8({ min: 1, max: 0x7f, default: 65 });

/** The refused function, with the top bit set on the wire. */
const refusedFunction = u8({
  offset: -EXCEPTION,
  min: 0,
  default: (_, { request }) => request?.content.bytes[1] ?? 3,
  show: (code) => `${FUNCTIONS[code] ?? 'Other'} (${code})`,
});

function layout(check: Layout) {
  return (body: Field, message: Message): Layout => ({
    unit,
    function:
      message === exception
        ? refusedFunction
        : message.isFallback
          ? otherFunction
          : constant(publicFunction, message.code as number),
    body,
    ...check,
  });
}

const shared = {
  options: {
    singleTap: option(
      'Both sides arrive on one wire, so the bytes tell request from response. Auto: where the source states no direction',
      ['auto', true, false],
    ),
    ...readingOptions,
  },
  directed: ({ singleTap }) => (singleTap === 'auto' ? undefined : !singleTap),
  surplus: 'malformed',
  codeOf: (content) => (content[1] >= EXCEPTION ? EXCEPTION : content[1]),
  messages,
  pairing: {
    key: (content) => (content[0] << 8) | (content[1] & 0x7f),
    echo: ['unit'],
    errors: [exception],
    // A broadcast, or the diagnostic Force Listen Only.
    unanswered: ({ content: { bytes } }) => bytes[0] === 0 || (bytes[1] === 8 && bytes[2] === 0 && bytes[3] === 4),
  },
  simulate,
} satisfies Partial<ProtocolSpec>;

const assumptions = [
  'Registers are shown unsigned. Sign, width and word order belong to each device: see the options.',
  'In an exception, `function` is the function that was refused; its `raw` value has the top bit set.',
  'On one wire, the second of two equal writes is taken as the response, since only timing could tell a retry.',
  'The simulated device is unit 1, with 10,000 coils and registers. Its inputs follow its coils, and input registers 0 and 1 change by themselves.',
];

export const modbusRtu = defineProtocol({
  ...shared,
  id: 'modbus-rtu',
  name: 'Modbus RTU',
  description: 'Meters, drives and I/O modules on RS-485',
  // The standard's 3.5 characters cannot be seen through USB adapters and TCP bridges.
  link: { serial: { baud: 19200, parity: 'even' }, byteTimeoutMs: 350 },
  framing: rtuFraming,
  frame: layout({ crc: checksum(CRC16, u16le()) }),
  wireshark: 'mbrtu',
  assumptions: [
    ...assumptions,
    'Bytes with a wrong CRC are a frame where one is expected (an awaited response, a sent request, a burst on its own). Elsewhere they are noise, which names the CRC if they have the shape of a frame.',
    "A function without a public layout ends where its CRC first comes out right; a 00 after that is taken as the CRC's last byte, unless noise came before the frame too.",
  ],
});

export const modbusAscii = defineProtocol({
  ...shared,
  id: 'modbus-ascii',
  name: 'Modbus ASCII',
  description: 'Modbus as lines of hex digits',
  link: { serial: { baud: 19200, dataBits: 7, parity: 'even' }, byteTimeoutMs: 1000 },
  framing: asciiFraming,
  frame: layout({ lrc: checksum(LRC8, u8()) }),
  assumptions,
});
