import { hexText, inline, type Layout, list, message, type MessageSpec, optional, text } from '../kit/index.ts';
import { type Node, summarise } from '../kit/index.ts';
import { byteOf, DOLLAR, letters, LIST_ENDS, listEnd, number, oneOf, speeds } from '../busylight/codes.ts';
import { STORES_PARAMETERS, thenIgnored, upTo, versions } from '../busylight/codes.ts';
import { ledList, plainStatus, separatedStatus, statusSummary } from '../busylight/leds.ts';
import { terminator } from '../busylight/usb-framing.ts';
import { FONTS, signText } from './strings.ts';

export const WIDTH = 64;
export const LED_COLOURS = ['white', 'blue', 'blue', 'red', 'red', 'yellow', 'yellow', 'green'];
export const PREFIX = byteOf('/');

const ledName = (place: unknown) => `L${place} ${LED_COLOURS[place as number] ?? 'is no LED'}`;
const led = number(7, { show: ledName, help: '0 white, 1 and 2 blue, 3 and 4 red, 5 and 6 yellow, 7 green.' });

const prefix = optional(
  inline({
    addressTag: oneOf('/', 'Address prefix'),
    addresses: upTo(LIST_ENDS, list(number(63), { help: 'The signs that obey; empty for all. RS-485 needs it.' })),
    addressesEnd: oneOf(LIST_ENDS, 'End of addresses'),
  }),
  ({ bytes }) => bytes[0] === PREFIX,
);

/** `spellings` are the accepted forms of its letter. */
const command = (name: string, spellings: string, body: Layout, spec: MessageSpec = {}) =>
  message(
    name,
    spellings[0],
    { prefix, body: thenIgnored({ command: oneOf(spellings, 'Command'), ...body }) },
    { from: 'host', ...spec },
  );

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
const column = hexText(2, { hex: true, help: 'Bit 0 is the top row.' });

const parameters = (inReply: boolean) => ({
  address: number(63, { default: 'Disabled', help: 'Disabled turns RS-485 off.' }, { '*': 'Disabled' }),
  ...speeds({ inReply }),
});

export const ledStatus = message('LED status', 'reply L', plainStatus(8, LED_COLOURS, led), {
  from: 'device',
  when: (content) => !content.includes(DOLLAR),
  summary: (values) => statusSummary(values, ledName),
});

const laterLedStatus = message('LED status of later firmware', 'reply L', separatedStatus, {
  from: 'device',
  when: (content) => content.includes(DOLLAR),
  summary: (values) => statusSummary(values),
});

const identity = { reply: oneOf('Q', 'Reply'), model: letters({ M: '64x8 matrix', L: 'Legacy' }, { strict: false }) };
const settings = { parametersTag: oneOf('=', 'Parameters tag'), ...parameters(true) };
const picture = {
  pictureTag: oneOf('M', 'Picture tag'),
  columns: upTo('=', list(column, { min: WIDTH, max: WIDTH, strict: true, quiet: true })),
};
const isReordered = (content: Uint8Array) => content[2] === byteOf('=');

export const signStatus = message(
  'Readerboard status',
  'reply Q',
  { ...identity, ...versions, ...picture, ...settings },
  {
    from: 'device',
    when: (content) => !isReordered(content),
    help: 'Firmware 0.0.0 sends it without its parameters and with a picture that cannot be read, which is malformed.',
  },
);

const laterSignStatus = message(
  'Readerboard status of later firmware',
  'reply Q',
  { ...identity, ...settings, ...versions, ...picture },
  { from: 'device', when: isReordered },
);

export const queryLeds = command('Query LED status', '?', {}, { reply: [ledStatus, laterLedStatus] });
export const querySign = command('Query readerboard status', 'Q', {}, { reply: [signStatus, laterSignStatus] });
export const setParameters = command('Set operational parameters', '=', parameters(false), {
  hazard: STORES_PARAMETERS,
});

export const LATER_COMMANDS = 'KDMB%';
const later = [...LATER_COMMANDS].map((letter) =>
  command(
    `Later command ${letter}`,
    letter,
    { data: text() },
    { help: 'Added in 2024. Its fields are shown as text.' },
  ),
);

/** Leaves out the settings that are "." and puts the text before the others. */
const textFirst = (nodes: Node[]) => [
  ...nodes.filter(({ slot }) => slot.name === 'text'),
  ...nodes.filter(({ slot, raw }) => slot.name !== 'text' && raw !== byteOf('.')),
];

export const messages = [
  command(
    'Display text',
    'T',
    { merge, align, transition, ...string },
    { summary: (_, { nodes }) => summarise(textFirst(nodes)) },
  ),
  command('Scroll text', '<', { loop: letters({ '.': 'Once', L: 'Loop' }, { label: 'Scroll' }), ...string }),
  command('Draw bitmap image', 'I', {
    merge,
    position: number(63, { label: 'Column' }, { '~': 'At the cursor' }),
    transition,
    columns: upTo(LIST_ENDS, list(column)),
    listEnd,
  }),
  command('Draw bar graph data point', 'H', {
    height: number(9, { help: 'Lights from the bottom. 9 is drawn as 8.' }),
  }),
  command('Set column cursor position', '@', { position: number(63, { label: 'Column' }) }),
  command('Select font', 'A', {
    font: number(2, {
      show: (font) => `${FONTS[font as keyof typeof FONTS] ?? 'Unknown'} (${font})`,
      help: '0 fixed width, 1 variable width, 2 bold and symbols.',
    }),
  }),
  command('Clear matrix display', 'C', {}),
  command('Light single LED', 'Ss', { led }),
  command('Light multiple LEDs', 'L', ledList(led, [7])),
  command('Flash lights', 'Ff', ledList(led, [3, 4]), { help: 'An empty list stops the flasher.' }),
  command('Strobe lights', '*', ledList(led, [7]), { help: 'An empty list stops the strober.' }),
  command('All LEDs off', 'Xx', {}),
  queryLeds,
  querySign,
  setParameters,
  terminator,
  ...later,
];
