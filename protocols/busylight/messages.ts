import { message } from '../kit/index.ts';
import { everyUnit, foreign, replyHeader, replyIn } from './bus.ts';
import { DOLLAR, letters, STORES_PARAMETERS } from './codes.ts';
import { allOff, busParameters, commandsWith, laterCommands, unitStatus, unitSummary, usbOnly } from './commands.ts';
import { BUSYLIGHT, ledCode, ledList, plainStatus, separatedStatus, statusSummary, timing } from './leds.ts';
import { terminator } from './usb-framing.ts';

export const LED_COUNT = 7;

const command = commandsWith({});
const led = ledCode(BUSYLIGHT);

export const ledStatus = message(
  'LED status',
  'reply L',
  { bus: replyHeader, ...separatedStatus(LED_COUNT, BUSYLIGHT) },
  {
    from: 'device',
    when: (content, context) => replyIn(content, context).includes(DOLLAR),
    summary: (values) => statusSummary(values, BUSYLIGHT),
  },
);

const earlyLedStatus = message('LED status of firmware 1', 'reply L', plainStatus(LED_COUNT, BUSYLIGHT.colours, led), {
  from: 'device',
  onlyWith: { link: 'usb' },
  when: (content) => !content.includes(DOLLAR),
  summary: (values) => statusSummary(values, BUSYLIGHT),
});

export const deviceStatus = message(
  'Device status',
  'reply Q',
  { bus: replyHeader, ...unitStatus(letters({ B: 'Busylight' }, { strict: false }), LED_COUNT, BUSYLIGHT) },
  { from: 'device', summary: unitSummary },
);

export const setParameters = command(
  'Set operational parameters',
  '=',
  { ...busParameters(false), usbOnly },
  { hazard: STORES_PARAMETERS },
);
export const queryLeds = command('Query LED status', '?', { usbOnly }, { reply: [ledStatus, earlyLedStatus] });
export const queryDevice = command('Query device status', 'Qq', { usbOnly }, { reply: deviceStatus });

export const messages = [
  command('Light single LED', 'Ss', { led }, { hazard: everyUnit }),
  command('Light multiple LEDs', 'L', ledList(led, ['G']), { hazard: everyUnit, help: 'Firmware 2.0.0 rejects it.' }),
  command(
    'Flash lights',
    'Ff',
    { timing, ...ledList(led, ['R', 'r']) },
    { hazard: everyUnit, help: 'An empty list stops the flasher.' },
  ),
  command('Strobe lights', '*', ledList(led, ['G']), { hazard: everyUnit, help: 'An empty list stops the strober.' }),
  allOff({}),
  queryLeds,
  queryDevice,
  setParameters,
  terminator,
  ...laterCommands(command, BUSYLIGHT),
  foreign,
];
