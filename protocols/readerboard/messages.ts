import { dynamic, type Field, inline, type Layout, list, type Mode, type Node } from '../kit/index.ts';
import { optional, summarise, when } from '../kit/index.ts';
import { everyUnit, foreign, onBus } from '../busylight/bus.ts';
import { byteOf, letters, LIST_ENDS, number, oneOf, STORES_PARAMETERS, upTo } from '../busylight/codes.ts';
import { ADDED, allOff, busParameters, commandsWith, laterCommands, usbOnly } from '../busylight/commands.ts';
import { ledCode, ledList, timing } from '../busylight/leds.ts';
import { terminator } from '../busylight/usb-framing.ts';
import { isLater, PREFIX } from './dialects.ts';
import { colour, planes } from './pictures.ts';
import { LED_REPLIES, ledPlace, parameters, SIGN, SIGN_REPLIES } from './replies.ts';
import { FONTS, signText } from './strings.ts';

const byDialect = <M extends Mode>(inSpec: Field<unknown, M>, later: Field<unknown, M>) =>
  dynamic(inSpec, (_, context) => (isLater(context) ? later : inSpec));

const addresses = optional(
  inline({
    addressTag: oneOf('/', 'Address prefix'),
    addresses: upTo(LIST_ENDS, list(number(63), { help: 'The signs that obey; empty for all. RS-485 needs it.' })),
    addressesEnd: oneOf(LIST_ENDS, 'End of addresses'),
  }),
  ({ bytes }) => bytes[0] === PREFIX,
);
const prefix = { prefix: when((_, context) => !onBus(context), 'link is usb', addresses) };
const command = commandsWith(prefix);

/** A command that lights something, and so asks before it goes to every sign on the bus. */
const showing: typeof command = (name, spellings, body, spec) =>
  command(name, spellings, body, { hazard: everyUnit, ...spec });

const led = byDialect(ledPlace, ledCode(SIGN));
const position = number(63, { label: 'Column' }, { '~': 'At the cursor' });
const font = (last: number) =>
  number(last, {
    show: (index) => `${FONTS[index as keyof typeof FONTS] ?? 'Unknown'} (${index})`,
    help: '0 fixed width, 1 variable width, 2 bold and symbols.',
  });

const merge = letters({ '.': 'Replace', M: 'Merge' });
const transition = letters({
  '.': 'No transition',
  '>': 'Scroll in from left',
  '<': 'Scroll in from right',
  '^': 'Scroll up from bottom',
  v: 'Scroll down from top',
  L: 'Wipe left',
  R: 'Wipe right',
  U: 'Wipe up',
  D: 'Wipe down',
  '|': 'Wipe left and right from middle column',
  '-': 'Wipe up and down from middle row',
  '?': 'Random transition',
});
const ALIGNMENTS = {
  '.': 'None',
  '<': 'Left',
  '|': 'Centre',
  '>': 'Right',
  '^': 'Centre of later firmware',
  R: 'End at the cursor',
  C: 'Centre between cursor and right edge',
  L: 'Centre between left edge and cursor',
};
const align = letters(ALIGNMENTS, {
  min: 0x20,
  max: 0x7e,
  help: 'The spec leaves it open: any printable code is valid.',
});
const string = { text: upTo('\x1b', signText), textEnd: oneOf('\x1b', 'End of string') };

export const queryLeds = command('Query LED status', '?', { usbOnly }, { reply: LED_REPLIES });
export const querySign = command('Query readerboard status', 'Q', { usbOnly }, { reply: SIGN_REPLIES });

const [early, later] = [parameters(false), busParameters(false)];
const allParameters: Layout = {
  ...early,
  address: byDialect(early.address, later.address),
  globalAddress: when((_, context) => isLater(context), 'dialect is later', later.globalAddress),
};
export const setParameters = command('Set operational parameters', '=', allParameters, { hazard: STORES_PARAMETERS });

/** Leaves out the settings that are "." and puts the text before the others. */
const textFirst = (nodes: Node[]) => [
  ...nodes.filter(({ slot }) => slot.name === 'text'),
  ...nodes.filter(({ slot, raw }) => slot.name !== 'text' && raw !== byteOf('.')),
];

export const messages = [
  showing(
    'Display text',
    'T',
    { merge, align, transition, ...string },
    { summary: (_, { nodes }) => summarise(textFirst(nodes)) },
  ),
  showing('Scroll text', '<', { loop: letters({ '.': 'Once', L: 'Loop' }, { label: 'Scroll' }), ...string }),
  showing('Draw bitmap image', 'I', { merge, position, transition, ...planes }),
  showing('Draw bar graph data point', 'H', {
    height: number(9, { help: 'Lights from the bottom. 9 is drawn as 8.' }),
  }),
  command('Set column cursor position', '@', { position }),
  command('Select font', 'A', { font: byDialect(font(2), font(9)) }),
  command('Clear matrix display', 'C', {}),
  showing('Light single LED', 'Ss', { led }),
  showing('Light multiple LEDs', 'L', ledList(led, [7])),
  showing('Flash lights', 'Ff', { timing, ...ledList(led, [3, 4]) }, { help: 'An empty list stops the flasher.' }),
  showing('Strobe lights', '*', ledList(led, [7]), { help: 'An empty list stops the strober.' }),
  allOff(prefix),
  queryLeds,
  querySign,
  setParameters,
  terminator,
  command('Set colour', 'K', { colour }, { help: ADDED.help }),
  command(
    'Draw bar graph colours',
    'H',
    { colourTag: oneOf('K', 'Colour tag'), colours: list(colour, { count: 8 }) },
    ADDED,
  ),
  ...laterCommands(command, SIGN),
  foreign,
];
