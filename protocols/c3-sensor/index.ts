import { checksum, defineProtocol, lengthOf, literal, option, u16be, u32be } from '../kit/index.ts';
import { CARD_CRC, FRAME_HEADER, framing } from './framing.ts';
import { codeOf, messages } from './messages.ts';
import { simulate } from './simulator.ts';
import { view } from './view.ts';

const heading = {
  frameHeader: literal(FRAME_HEADER),
  version: u16be({ hex: true, min: 0x1000, strict: true, quiet: true, help: 'Cards accept any from 0x1000 up.' }),
  length: lengthOf({ to: 'body' }, u16be({ label: 'Data segment length', unit: 'bytes' })),
};
const crc = checksum(CARD_CRC, u32be());

export const c3Sensor = defineProtocol({
  id: 'c3-sensor',
  name: 'C3 sensor',
  description: 'Huidu LED control card to its sensor box',
  link: { serial: { baud: 9600 } },
  options: {
    fraction: option('The lower word of a reading: the digits after the point, or 65536ths', ['decimal', 'binary']),
    programIndex: option('The program index: two bytes low first as cards read it, or big-endian', [
      'card',
      'u16be',
      'u32be',
    ]),
  },
  framing,
  frame: (body) => ({ ...heading, body, crc }),
  surplus: 'malformed',
  codeOf,
  messages,
  simulate,
  view,
  assumptions: [
    'The CRC is the one that cards check: CRC-32/BZIP2 with the faulty byte swap of the spec’s listing. A clean swap is a bad checksum.',
    'A frame with one packet has that packet’s name. A frame with several is Poll, Readings or Sensor packets.',
    'A version below 0x1000 is malformed. Bytes after a packet’s data get a remark.',
    'A temperature of 0.0 °C and "no reading" are the same bytes, and are shown as both.',
    'Types 13 to 17, 19 to 21 and 30 come from later card firmware. The names of 13 to 16 are inferred, and their units unknown.',
    'The replies to Get time and Read relays are read as one 32-bit number, and device information as bytes after command 1.',
    'Without directions, a screen setting is feedback where it holds zero and follows the same command.',
    'The simulated box has every sensor. Its serial port and its radio echo, and a key is pressed every 3 seconds.',
  ],
});
