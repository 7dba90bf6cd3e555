import { defineProtocol, deviceView } from '../kit/index.ts';
import { busCode, busFraming } from './bus-framing.ts';
import { linkOption, onBus, USUAL_GLOBAL_ADDRESS } from './bus.ts';
import { commonEnds } from './command-ends.ts';
import { LATER_LETTERS } from './commands.ts';
import { type Lamps, lampsPanel, obey, reported, UNLIT } from './lamps.ts';
import { BUSYLIGHT, isLedCode } from './leds.ts';
import { messages } from './messages.ts';
import { simulate } from './simulator.ts';
import { commandCode, usbFraming } from './usb-framing.ts';

/** A header with 63 addresses and a list of 64 LEDs, every byte escaped, is shorter. */
const MAX_FRAME = 512;
const ends = commonEnds(isLedCode);

const usb = usbFraming({
  max: MAX_FRAME,
  letters: `*=?FfLQqSsXx${LATER_LETTERS}`,
  selfEnding: '',
  tolerated: '*?FfSsXx',
  ends,
  letterAt: (_, at) => at,
});

/** The lamps by unit. A USB link has the one unit ''. */
const view = deviceView<Record<string, Lamps>>({
  initial: {},
  update(units, { message, values }) {
    const sender = String((values.senders as unknown[] | undefined)?.[0] ?? values.sender ?? '');
    if (values.flasher) return { ...units, [sender]: reported(values, BUSYLIGHT) };
    if (message?.from !== 'host') return units;
    const listed = (values.targets ?? [values.target ?? '']) as unknown[];
    const isGlobal = listed.length === 0 || (!values.targets && values.target === USUAL_GLOBAL_ADDRESS);
    const next = { ...units };
    for (const unit of isGlobal ? Object.keys({ ...units, all: UNLIT }) : listed.map(String)) {
      next[unit] = obey(units[unit] ?? units.all ?? UNLIT, message.code, values, BUSYLIGHT);
    }
    return next;
  },
  show: (units) =>
    Object.entries(Object.keys(units).length > 0 ? units : { '': UNLIT }).map(([unit, lamps]) => ({
      ...lampsPanel(lamps, BUSYLIGHT.colours),
      label: unit === '' ? 'LEDs' : unit === 'all' ? 'Other units' : `Unit ${unit}`,
    })),
});

export const busylight = defineProtocol({
  id: 'busylight',
  name: 'MadScienceZone Busylight',
  description: 'A status light on a USB serial port or an RS-485 bus',
  link: { serial: { baud: 9600 } },
  options: { link: linkOption('The framing that is composed and expected') },
  // On the bus, a frame's header tells who sent it.
  directed: (options) => (onBus({ options }) ? false : undefined),
  framing: (options) => (onBus({ options }) ? busFraming(MAX_FRAME, ends) : usb),
  surplus: 'malformed',
  codeOf: (content, context) => (onBus(context) ? busCode(content, context) : commandCode(content, 0, context)),
  messages,
  pairing: { maxOpen: 8 },
  simulate,
  view,
  assumptions: [
    'Colours are named as in the standard unit. Any other letter is a valid LED of a custom unit.',
    'Lower-case commands, ESC in place of `$` and `X` for no sequence are accepted, and are composed in the usual spelling.',
    'On USB, a complete command without ^D is sound once the line pauses after it, as firmware 1 has it. At the end of the input it is truncated.',
    `The bus does not tell which address is the global one. ${USUAL_GLOBAL_ADDRESS} is assumed, for the hazard and for the view.`,
    'The additions of 2024 are read as that year’s host software writes them. A frame under D0h or F0h that is no sound reply is foreign traffic.',
    'The simulated unit has seven LEDs and address 1. On the bus it answers as firmware of 2024 does; earlier units only listen there.',
  ],
});
