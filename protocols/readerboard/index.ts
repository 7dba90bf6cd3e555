import { defineProtocol, deviceView, option } from '../kit/index.ts';
import { linkOption, onBus } from '../busylight/bus.ts';
import { lampsPanel } from '../busylight/lamps.ts';
import { codeOf, framing } from './dialects.ts';
import { messages } from './messages.ts';
import { WIDTH } from './pictures.ts';
import { SIGN } from './replies.ts';
import { after, NEW_SIGN, type Sign } from './sign.ts';
import { simulate } from './simulator.ts';
import { currentFont, FONTS } from './strings.ts';

const HEIGHT = 8;
const LIT = 0xff3020;

const view = deviceView<Sign>({
  initial: NEW_SIGN,
  update: after,
  show: ({ columns, cursor, font, lamps, scrolling }) => [
    {
      kind: 'matrix',
      label: 'Display',
      width: WIDTH,
      colours: Array.from({ length: WIDTH * HEIGHT }, (_, i) => ((columns[i % WIDTH] >> (i / WIDTH)) & 1 ? LIT : 0)),
    },
    lampsPanel(lamps, SIGN.colours),
    {
      kind: 'facts',
      label: 'Text',
      facts: [
        { label: 'Cursor', text: `column ${cursor}` },
        { label: 'Font', text: FONTS[font as keyof typeof FONTS] ?? `font ${font}` },
        ...(scrolling === undefined ? [] : [{ label: 'Scrolling', text: scrolling }]),
      ],
    },
  ],
});

export const readerboard = defineProtocol({
  id: 'readerboard',
  name: 'MadScienceZone Readerboard',
  description: 'A 64 x 8 LED sign with eight status LEDs, on a USB serial port or an RS-485 bus',
  link: { serial: { baud: 9600 } },
  options: {
    dialect: option('Signs from October 2023 on take letters for LEDs and a global address, and always need ^D', [
      'spec',
      'later',
    ]),
    link: linkOption(
      'rs485 is the binary headers of later signs. The spec’s sign has the framing of usb on both ports',
    ),
  },
  directed: (options) => (onBus({ options }) ? false : undefined),
  framing,
  surplus: 'malformed',
  codeOf,
  messages,
  pairing: { maxOpen: 8 },
  memory: currentFont,
  simulate,
  view,
  assumptions: [
    'Bytes between a command and its ^D are shown as ignored, and leave the frame sound.',
    'Lower-case commands, ESC in place of `$` and a missing ^D are accepted where the sign accepts them, and are composed in the usual spelling.',
    "A string's value reads as font 0 up to its first {font N}. The tree and the summary show it in the font that is selected.",
    'Later commands, colour planes and replies are read in either dialect, since they cannot be mistaken. `link=rs485` implies the later dialect.',
    'The LED letters of later signs are taken as W, B, b, R, r, Y, y and G from L0 on, and the colours of a bar graph as going from the top down.',
    'The simulated sign is monochrome. On USB it obeys every address; with `link=rs485` it has address 1. An error lights its white and red LEDs.',
    'The view and the simulator draw text in a font of our own, skip transitions, and hold scrolling text at its start. The view shows one sign, whatever the addresses. Clearing sets the cursor to column 0.',
  ],
});
