// The payloads of radio telegrams, by RORG. Both radio protocols carry them.
import {
  bit,
  bits,
  bitsAt,
  bytes,
  choice,
  type Context,
  type Field,
  type Frame,
  hexNumber,
  inline,
} from '../kit/index.ts';
import { type Layout, rule, toHex, u16le, u8, type Values, withParts } from '../kit/index.ts';
import { idText, MANUFACTURER, manufacturerHigh, manufacturerLow, MANUFACTURERS, profile } from './fields.ts';
import { announced, type FourBytes, isTeachIn, measurement, profileOf } from './profiles.ts';
import { typedReadings } from './typed-readings.ts';

const BUTTONS = { 0: 'AI', 1: 'A0', 2: 'BI', 3: 'B0' } as const;
const ACTIONS = { 0: 'released', 1: 'pressed' } as const;
const LEARN_BIT = { label: 'Learn bit', names: { 0: 'teach-in', 1: 'data' }, default: 'data' } as const;
const action = (position: number) => bitsAt(position, position, { names: ACTIONS, default: 'pressed' });
const rockerByte = (layout: Layout) => inline({ rocker: bits(u8({ label: 'Rocker (F6-02)' }), layout) });

const namedButton = rockerByte({
  button: bitsAt(7, 5, { names: BUTTONS }),
  action: action(4),
  secondButton: bitsAt(3, 1, { names: BUTTONS }),
  secondValid: bit(0, { label: 'Second button valid' }),
});
const countedButtons = rockerByte({
  buttons: bitsAt(7, 5, { label: 'Number of buttons', names: { 0: 'none', 3: 'three or four' } }),
  action: bitsAt(4, 4, { names: ACTIONS }),
});

const NU = 0x10;
const SENDER_SIZE = 4;

/** The NU bit of the status, which comes after the sender, says whether this byte names a button or counts them. */
export const erp1Rocker: Field<unknown, 'inline'> = {
  mode: 'inline',
  size: 1,
  read: (reader, slot) =>
    (reader.partial || reader.bytes[reader.end + SENDER_SIZE] & NU ? namedButton : countedButtons).read(reader, slot),
  write(writer, slot) {
    const { nu, buttons } = writer.scope.given;
    const counts = nu === undefined ? buttons !== undefined : /^(false|no|off|0)$/i.test(String(nu));
    return (counts ? countedButtons : namedButton).write(writer, slot, undefined);
  },
  describe: (slot) => [
    ...namedButton.describe(slot),
    ...countedButtons
      .describe(slot)
      .flatMap((field) => (field.name === 'buttons' ? { ...field, when: 'nu is false' } : [])),
  ],
};

const ERP2_BUTTONS = { buttonBi: 'BI', buttonB0: 'B0', buttonAi: 'AI', buttonA0: 'A0' };
export const erp2Rocker = rockerByte({
  action: action(7),
  ...Object.fromEntries(Object.entries(ERP2_BUTTONS).map(([name, label], index) => [name, bit(3 - index, { label })])),
});

const dataByte = (label: string, usual = 0) => u8({ label, hex: true, default: usual });

const ute = {
  uteFlags: bits(u8({ label: 'UTE flags' }), {
    twoWay: bit(7, { label: 'Two-way' }),
    noAnswer: bit(6, { label: 'No answer wanted' }),
    uteCommand: bitsAt(3, 0, { label: 'Command', names: { 0: 'query', 1: 'answer' } }),
    meaning: choice('uteCommand', {
      answer: {
        result: bitsAt(5, 4, { names: { 0: 'refused', 1: 'taught in', 2: 'deleted', 3: 'profile unsupported' } }),
      },
      default: { request: bitsAt(5, 4, { names: { 0: 'teach in', 1: 'delete', 2: 'either' } }) },
    }),
  }),
  channels: u8({ min: 0, names: { 0xff: 'all' }, default: 'all' }),
  maker: withParts(bits(u16le({ label: 'Manufacturer' }), { manufacturer: bitsAt(10, 0, MANUFACTURER) }), {
    manufacturerLow,
    manufacturerHigh,
  }),
  profile: profile('backwards'),
};

/** The least that each payload with a layout needs. */
export const PAYLOAD_SIZES: Record<string, number | undefined> = { RPS: 1, '1BS': 1, '4BS': 4, UTE: 7, VLD: 1 };

export const payloads = (rocker: Field, longestVld?: number): Record<string, Layout> => ({
  RPS: { rocker },
  '1BS': {
    contactByte: bits(u8({ label: 'Contact (D5-00-01)' }), {
      learn: bitsAt(3, 3, LEARN_BIT),
      contact: bitsAt(0, 0, { names: { 0: 'open', 1: 'closed' } }),
    }),
  },
  '4BS': {
    ...typedReadings,
    db3: dataByte('DB3'),
    db2: dataByte('DB2'),
    db1: dataByte('DB1'),
    db0: withParts(dataByte('DB0', 0x08), { db0Bits: bits(u8({ label: 'Bits' }), { learn: bitsAt(3, 3, LEARN_BIT) }) }),
  },
  UTE: ute,
  VLD: {
    payload: bytes({ label: 'User data', min: 1, max: longestVld }),
    filled: rule(({ payload }) => payload === '' && 'A VLD telegram needs at least one byte of user data.', {
      strict: true,
    }),
  },
  default: { payload: bytes({ label: 'User data' }) },
});

function rockerText(values: Values): string {
  const { button, buttons, secondButton, secondValid, action: did } = values;
  if (button !== undefined) return `${button}${secondValid ? ` and ${secondButton}` : ''} ${did}`;
  if (buttons !== undefined) return buttons === 'none' ? String(did) : `${buttons} buttons ${did}`;
  const held = Object.entries(ERP2_BUTTONS).flatMap(([name, label]) => (values[name] ? label : []));
  return `${held.join(' and ')} ${did}`.trim();
}

function fourByteText(values: Values & FourBytes, context: Context): string {
  const taught = announced(values);
  if (taught)
    return `teach-in ${taught.profile}, manufacturer ${MANUFACTURERS[taught.manufacturer] ?? hexNumber(taught.manufacturer, 3)}`;
  if (isTeachIn(values)) return 'teach-in without a profile';
  const [temperature, humidity] = [
    measurement('temperature', values, context),
    measurement('humidity', values, context),
  ];
  const measured = [
    temperature !== undefined && `${temperature.toFixed(2)} °C`,
    humidity !== undefined && `${humidity.toFixed(1)} % humidity`,
  ];
  const text = measured.filter(Boolean).join(', ') || toHex([values.db3, values.db2, values.db1, values.db0]);
  const name = profileOf(values, context);
  return name ? `${text} (${name})` : text;
}

/** What a telegram says: `BI pressed`, `closed`, `21.02 °C (A5-02-05)`. */
export function payloadText(values: Values, context: Context): string {
  if ('action' in values) return rockerText(values);
  if ('contact' in values) return values.learn === 'data' ? `contact ${values.contact}` : 'teach-in';
  if ('db0' in values) return fourByteText(values as Values & FourBytes, context);
  if ('uteCommand' in values)
    return `teach-in ${values.uteCommand} for ${values.profile} (${values.result ?? values.request})`;
  const payload = String(values.payload || 'no data');
  return payload.length > 60 ? `${payload.slice(0, 59)} …` : payload;
}

/** The telegram's kind, by whichever field names it. */
export const rorgOf = ({ rorg, telegramType, extendedType }: Values) =>
  (rorg ?? extendedType ?? telegramType) as string | number;

export function telegramSummary(values: Values, { context }: Frame): string {
  const { sender, destination, rssi, repeaterHops } = values;
  const rorg = rorgOf(values);
  const from = sender === undefined ? '' : ` from ${idText(sender)}`;
  const to = typeof destination === 'number' ? ` to ${idText(destination)}` : '';
  const reception = `${typeof rssi === 'number' ? `, ${rssi} dBm` : ''}${repeaterHops ? ', repeated' : ''}`;
  return `${typeof rorg === 'number' ? `RORG ${hexNumber(rorg)}` : rorg}${from}${to}: ${payloadText(values, context)}${reception}`;
}

export const TRANSMITS = {
  says: 'Transmits by radio. Any actuator in range may act on it, and one that is learning may adopt this sender.',
  when: (_: Values, { from }: Context) => from !== 'device',
};
