import { bits, bitsAt, type Context, countOf, type Field, type Hazard } from '../kit/index.ts';
import { inline, type Layout, list, message, type MessageSpec, optional, remark } from '../kit/index.ts';
import { bytes, derived, fallback, text, u8, type Values, when } from '../kit/index.ts';
import { ALL_OFF, isForeign, MULTIPLE, SINGLE } from './bus-framing.ts';
import { DOLLAR, letters, number, oneOf, speeds, STORES_PARAMETERS, thenIgnored, versions } from './codes.ts';
import { BUSYLIGHT_COLOURS, led, ledList, plainStatus, separatedStatus, statusSummary } from './leds.ts';
import { terminator } from './usb-framing.ts';

export const USUAL_ADDRESS = 1;
export const USUAL_GLOBAL_ADDRESS = 15;

export const onBus = ({ options }: Context): boolean => options.link === 'rs485';

const ADDRESSING = { [SINGLE]: 'Single', [MULTIPLE]: 'Multiple' } as const;

const addressList = inline({
  targetCount: countOf('targets', u8()),
  targets: list(u8({ max: 63, strict: true, default: USUAL_ADDRESS }), { item: 'address', max: 63, strict: true }),
});

function busHeader(names: Record<number, string>): Field {
  const isMultiple = ({ addressing }: Values) => addressing === 'Multiple';
  const header = inline({
    header: bits(u8(), {
      addressing: bitsAt(7, 4, { names, strict: true, default: 'Single', quiet: true }),
      target: bitsAt(3, 0, {
        default: (values) => (isMultiple(values) ? USUAL_GLOBAL_ADDRESS : USUAL_ADDRESS),
        help: "A unit's address or the global one. Before a list of targets, the global one.",
      }),
    }),
    listed: when(isMultiple, 'link is rs485 and addressing is Multiple', addressList),
  });
  return when((_, context) => onBus(context), 'link is rs485', header);
}

const everyUnit: Hazard = {
  says: `Acts on every unit on the bus, if ${USUAL_GLOBAL_ADDRESS} is their global address or no unit is listed.`,
  when: ({ addressing, target, targets, leds }) =>
    (leds as unknown[] | undefined)?.length !== 0 &&
    (addressing === 'Multiple' ? (targets as unknown[]).length === 0 : target === USUAL_GLOBAL_ADDRESS),
};

/** `spellings` are the accepted forms of its letter. */
const command = (name: string, spellings: string, body: Layout, spec: MessageSpec = {}) =>
  message(
    name,
    spellings[0],
    { bus: busHeader(ADDRESSING), body: thenIgnored({ command: oneOf(spellings, 'Command'), ...body }) },
    { from: 'host', ...spec },
  );

const usbOnly = remark((_, context) => onBus(context) && 'This command may only be sent over USB.');

const NO_ADDRESS = { _: 'Disabled', '.': 'None' };
const addressing = (others: Record<string, string>, inReply: boolean) => ({
  address: number(63, { default: USUAL_ADDRESS, help: 'Disabled turns RS-485 off. 47 cannot be assigned.' }, others),
  ...speeds({ lowerCase: true, inReply }),
  globalAddress: number(15, { default: USUAL_GLOBAL_ADDRESS }, others),
});

export const ledStatus = message('LED status', 'reply L', separatedStatus, {
  from: 'device',
  when: (content) => content.includes(DOLLAR),
  summary: (values) => statusSummary(values),
});

const earlyLedStatus = message('LED status of firmware 1', 'reply L', plainStatus(7, BUSYLIGHT_COLOURS, led), {
  from: 'device',
  when: (content) => !content.includes(DOLLAR),
  summary: (values) => statusSummary(values),
});

export const deviceStatus = message(
  'Device status',
  'reply Q',
  {
    reply: oneOf('Q', 'Reply'),
    model: letters({ B: 'Busylight' }, { strict: false }),
    parametersTag: oneOf('=', 'Parameters tag'),
    ...addressing({ ...NO_ADDRESS, '*': 'Invalid' }, true),
    storage: optional(
      text({ until: '$', min: 1, label: 'Storage type', help: 'Sent by later firmware.' }),
      (reader) => reader.left > 0 && reader.bytes[reader.pos] !== DOLLAR,
    ),
    parametersEnd: oneOf('$', 'End of field'),
    ...versions,
  },
  {
    from: 'device',
    summary: ({ model, serial, hardware, firmware, address, usbSpeed }) =>
      `${model}, serial ${serial}, hardware ${hardware}, firmware ${firmware}, address ${address}, USB speed ${usbSpeed}`,
  },
);

export const setParameters = command(
  'Set operational parameters',
  '=',
  { ...addressing(NO_ADDRESS, false), usbOnly },
  { hazard: STORES_PARAMETERS },
);
export const queryLeds = command('Query LED status', '?', { usbOnly }, { reply: [ledStatus, earlyLedStatus] });
export const queryDevice = command('Query device status', 'Qq', { usbOnly }, { reply: deviceStatus });

const allOff = message(
  'All LEDs off',
  'X',
  {
    bus: busHeader({ ...ADDRESSING, [ALL_OFF]: 'All off' }),
    body: thenIgnored({
      command: when((values) => values.addressing !== 'All off', 'addressing is not All off', oneOf('Xx', 'Command')),
    }),
  },
  { from: 'host', help: 'On RS-485, the addressing "All off" sends it as one byte.' },
);

const foreign = fallback(
  'Foreign traffic',
  {
    header: u8({ hex: true, min: 0xa0, default: 0xa0 }),
    kind: derived(({ header }) => ([0xd, 0xf].includes(Number(header) >> 4) ? 'Reply of later firmware' : undefined), {
      inSummary: true,
    }),
    data: bytes(),
  },
  {
    help: 'Of other devices on the bus, up to the next header.',
    onlyWith: { link: 'rs485' },
    when: (content) => isForeign(content[0]),
  },
);

export const messages = [
  command('Light single LED', 'Ss', { led }, { hazard: everyUnit }),
  command('Light multiple LEDs', 'L', ledList(led, ['G']), { hazard: everyUnit, help: 'Firmware 2.0.0 rejects it.' }),
  command('Flash lights', 'Ff', ledList(led, ['R', 'r']), {
    hazard: everyUnit,
    help: 'An empty list stops the flasher.',
  }),
  command('Strobe lights', '*', ledList(led, ['G']), { hazard: everyUnit, help: 'An empty list stops the strober.' }),
  allOff,
  queryLeds,
  queryDevice,
  setParameters,
  { ...terminator, onlyWith: { link: 'usb' } },
  foreign,
];
