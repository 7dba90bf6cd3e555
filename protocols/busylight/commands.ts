// The parts of commands and replies that both devices have, with what their firmware of 2024 added.
import { type Field, hexText, inline, type Layout, message, type MessageSpec, optional } from '../kit/index.ts';
import { type Reader, remark, text, type Values, when } from '../kit/index.ts';
import { allOffHeader, commandHeader, everyUnit, onBus, USUAL_ADDRESS, USUAL_GLOBAL_ADDRESS } from './bus.ts';
import { byteOf, DOLLAR, fieldEnd, letters, LIST_ENDS, number, oneOf, speeds, thenIgnored } from './codes.ts';
import { versions } from './codes.ts';
import { ledCode, type Palette, separatedStatus } from './leds.ts';

/** Declares the commands of a device that may put `prefix` before them. `spellings` are the forms of the letter. */
export const commandsWith =
  (prefix: Layout) =>
  (name: string, spellings: string, body: Layout, spec: MessageSpec = {}) =>
    message(
      name,
      spellings[0],
      { ...prefix, bus: commandHeader, body: thenIgnored({ command: oneOf(spellings, 'Command'), ...body }) },
      { from: 'host', ...spec },
    );

export const allOff = (prefix: Layout) =>
  message(
    'All LEDs off',
    'X',
    {
      ...prefix,
      bus: allOffHeader,
      body: thenIgnored({
        command: when((values) => values.addressing !== 'All off', 'addressing is not All off', oneOf('Xx', 'Command')),
      }),
    },
    { from: 'host', help: 'With link=rs485, the addressing "All off" sends it as one byte.' },
  );

export const usbOnly = remark((_, context) => onBus(context) && 'Before 2024, firmware takes this on USB only.');

const NO_ADDRESS = { _: 'Disabled', '.': 'None' };

export function busParameters(inReply: boolean) {
  const others = inReply ? { ...NO_ADDRESS, '*': 'Invalid' } : NO_ADDRESS;
  return {
    address: number(63, { default: USUAL_ADDRESS, help: 'Disabled turns RS-485 off. 47 cannot be assigned.' }, others),
    ...speeds({ lowerCase: true, inReply }),
    globalAddress: number(15, { default: USUAL_GLOBAL_ADDRESS }, others),
  };
}

const startsWith = (char: string) => (reader: Reader) => reader.left > 0 && reader.bytes[reader.pos] === byteOf(char);

/** The reply to Q, as far as it is the same for both devices. */
export const unitStatus = (model: Field, ledCount: number, palette: Palette) => ({
  reply: oneOf('Q', 'Reply'),
  format: optional(number(0, { label: 'Format version', quiet: true }), startsWith('0')),
  model,
  parametersTag: oneOf('=', 'Parameters tag'),
  ...busParameters(true),
  storage: optional(
    text({ until: '$', min: 1, label: 'Storage type', help: 'From 2024: I internal, X external, _ none.' }),
    (reader) => reader.left > 0 && reader.bytes[reader.pos] !== DOLLAR,
  ),
  parametersEnd: fieldEnd,
  lights: optional(inline(separatedStatus(ledCount, palette)), startsWith('L')),
  ...versions,
  dimming: optional(
    inline({ dimmersTag: oneOf('D', 'Dimmers tag'), dimmers: text({ until: '$' }), dimmersEnd: fieldEnd }),
    startsWith('D'),
  ),
});

export const unitSummary = ({ model, serial, hardware, firmware, address, usbSpeed }: Values): string =>
  `${model}, serial ${serial}, hardware ${hardware}, firmware ${firmware}, address ${address}, USB speed ${usbSpeed}`;

export const LATER_LETTERS = 'DMB%';
export const ADDED = { help: 'For firmware of 2024 on.', hazard: everyUnit };

const ended = (stops: string, label: string, initial: string) => ({
  text: text({ label, until: stops, default: initial }),
  textEnd: oneOf(stops, 'End of string'),
});

/** The commands that both devices gained in 2024. */
export function laterCommands(command: ReturnType<typeof commandsWith>, palette: Palette) {
  const closing = oneOf('=', 'Closing tag');
  return [
    command('Set dimmer', 'D', { led: ledCode(palette, /^[\w*]$/), level: hexText(2, { default: 255 }) }, ADDED),
    command('Send Morse code', 'M', { led: ledCode(palette), ...ended('\x1b', 'Text', 'SOS') }, ADDED),
    command('Play sound', 'B', { loop: letters({ '.': 'Once', L: 'Loop' }), ...ended(LIST_ENDS, 'Notes', '') }, ADDED),
    command('Run test pattern', '%', {}, ADDED),
    command('Show start-up banners', '=', { bannersTag: oneOf('*', 'Banners tag'), closing }, ADDED),
    command(
      'Save dimmer settings',
      '=',
      { saveTag: oneOf('&', 'Save tag'), dimmersTag: oneOf('D', 'Dimmers tag'), closing },
      { ...ADDED, hazard: 'Overwrites the dimmer settings in EEPROM.' },
    ),
  ];
}
