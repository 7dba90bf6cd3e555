import { defineProtocol, type Device, deviceView, type Values } from '../kit/index.ts';
import { DOLLAR, EOT, ESC } from '../busylight/codes.ts';
import { lampsPanel, snapshot } from '../busylight/lamps.ts';
import { commandCode, usbFraming } from '../busylight/usb-framing.ts';
import { LATER_COMMANDS, LED_COLOURS, ledStatus, messages, PREFIX, queryLeds, querySign } from './messages.ts';
import { setParameters, signStatus, WIDTH } from './messages.ts';
import { after, NEW_SIGN, type Sign } from './sign.ts';
import { currentFont, FONTS } from './strings.ts';

const HEIGHT = 8;
const LIT = 0xff3020;
/** The white LED and both red ones. */
const ERROR_LEDS = [0, 3, 4];

function letterAt(bytes: Uint8Array, at: number, end: number): number {
  if (bytes[at] !== PREFIX) return at;
  while (at < end && bytes[at] !== DOLLAR && bytes[at] !== ESC && bytes[at] !== EOT) at++;
  return at < end && bytes[at] !== EOT ? at + 1 : end;
}

function simulate(device: Device): void {
  let sign = NEW_SIGN;
  let steps = 0;
  let parameters: Values = {};

  device.every(200, () => steps++);
  device.on(setParameters, ({ address, usbSpeed, rs485Speed }) => (parameters = { address, usbSpeed, rs485Speed }));
  device.on(querySign, () => device.send(signStatus, { ...parameters, columns: sign.columns }));
  device.on(queryLeds, () => {
    const { isLit, sequences } = snapshot(sign.lamps, steps, (place) => place);
    device.send(ledStatus, { states: LED_COLOURS.map((_, place) => (isLit(place) ? 'On' : 'Off')), ...sequences });
  });
  device.onOther((frame) => {
    if (frame.status === 'ok') sign = after(sign, frame);
    else sign = { ...sign, lamps: { steady: ERROR_LEDS, flasher: [], strober: [] } };
  });
}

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
    lampsPanel(lamps, LED_COLOURS),
    {
      kind: 'facts',
      label: 'Text',
      facts: [
        { label: 'Cursor', text: `column ${cursor}` },
        { label: 'Font', text: FONTS[font as keyof typeof FONTS] },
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
  framing: usbFraming({
    max: 4096,
    letters: `*<=?@ACFfHILQSsTXx${LATER_COMMANDS}`,
    selfEnding: '*?FfSsXx',
    tolerated: 'CL',
    isLed: (byte) => byte >= 0x30 && byte <= 0x37,
    letterAt,
  }),
  surplus: 'malformed',
  codeOf: (content, context) => commandCode(content, letterAt(content, 0, content.length), context),
  messages,
  pairing: { maxOpen: 8 },
  memory: currentFont,
  simulate,
  view,
  assumptions: [
    'Bytes between a command and its ^D are shown as ignored, and leave the frame sound.',
    'Lower-case commands, ESC in place of `$` and a missing ^D are accepted where the sign accepts them, and are composed in the usual spelling.',
    "A string's value reads as font 0 up to its first {font N}. The tree and the summary show it in the font that is selected.",
    'Signs from October 2023 on use the RS-485 headers of `busylight`, which this protocol does not read.',
    'The simulated sign is on USB, so it obeys every address. An error lights its white and red LEDs.',
    'The view and the simulator draw text in a font of our own, skip transitions, and hold scrolling text at its start. The view shows one sign, whatever the addresses. Clearing sets the cursor to column 0.',
  ],
});
