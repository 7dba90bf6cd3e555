// What the four bytes of a 4BS telegram mean. That depends on the sender's profile, which only its teach-in names.
import { type Context, derived, type Frame, inline, memory, option, toHex, type Values } from '../kit/index.ts';
import { MANUFACTURERS } from './fields.ts';

export interface FourBytes {
  db3: number;
  db2: number;
  db1: number;
  db0: number;
}

/** A reading that runs from `first` at raw 0 to `last` at raw `steps`. */
export interface Scale {
  first: number;
  last: number;
  steps: number;
  /** The byte that holds it. More than 255 steps go on in the low bits of DB2. */
  byte: 'db2' | 'db1';
  /** The bit of DB0 that says that it is present. */
  flag?: number;
}

export type Quantity = 'temperature' | 'humidity';
type Profile = Partial<Record<Quantity, Scale>>;

const falling = (min: number, max: number, steps: number): Profile => ({
  temperature: { first: max, last: min, steps, byte: 'db1' },
});

/** Types in a row, each starting 10 °C above the one before. */
const ladder = (firstType: number, lastType: number, lowest: number, span: number) =>
  Array.from({ length: lastType - firstType + 1 }, (_, step): [string, Profile] => [
    `A5-02-${toHex([firstType + step])}`,
    falling(lowest + 10 * step, lowest + 10 * step + span, 255),
  ]);

export const PROFILES = new Map<unknown, Profile>([
  ...ladder(0x01, 0x0b, -40, 40),
  ...ladder(0x10, 0x1b, -60, 80),
  ['A5-02-20', falling(-10, 41.2, 1023)],
  ['A5-02-30', falling(-40, 62.3, 1023)],
  [
    'A5-04-01',
    {
      humidity: { first: 0, last: 100, steps: 250, byte: 'db2' },
      temperature: { first: 0, last: 40, steps: 250, byte: 'db1', flag: 0x02 },
    },
  ],
]);

export const isWide = (scale: Scale | undefined) => !!scale && scale.steps > 255;

export const profile4bs = option('The profile of 4BS senders whose teach-in was not seen', [
  'none',
  ...(PROFILES.keys() as Iterable<string>),
]);

const fourBytes = (values: Values) => (values.db0 === undefined ? undefined : (values as Values & FourBytes));
export const isTeachIn = ({ db0 }: FourBytes) => (db0 & 0x08) === 0;

/** What a 4BS teach-in announces, if it does. */
export function announced(values: Values) {
  const data = fourBytes(values);
  if (!data || !isTeachIn(data) || !(data.db0 & 0x80)) return undefined;
  const profile = toHex([0xa5, data.db3 >> 2, ((data.db3 & 3) << 5) | (data.db2 >> 3)], '-');
  return { profile, manufacturer: ((data.db2 & 7) << 8) | data.db1 };
}

/** Beyond this, the sender that was taught in first is forgotten. */
const MAX_SENDERS = 1024;

function learn(known: Map<unknown, string>, { status, values }: Frame): Map<unknown, string> {
  const sender = values.sender ?? values.clientId;
  // The answer to a UTE query repeats the profile, but comes from the gateway.
  const profile = values.uteCommand === 'answer' ? undefined : (values.profile ?? announced(values)?.profile);
  if (status !== 'ok' || sender === undefined || typeof profile !== 'string') return known;
  if (!profile.startsWith('A5') || known.get(sender) === profile) return known;
  const taught = new Map(known).set(sender, profile);
  if (taught.size > MAX_SENDERS) taught.delete(taught.keys().next().value);
  return taught;
}

/** The profile that each sender has announced, by its ID as a number. */
export const taughtProfiles = memory(new Map<unknown, string>(), learn);

export function profileOf(values: Values, context: Context): string | undefined {
  const data = fourBytes(values);
  if (!data || isTeachIn(data)) return announced(values)?.profile;
  return profileOfSender(values.sender, context);
}

export function profileOfSender(sender: unknown, context: Context): string | undefined {
  const name = taughtProfiles.of(context).get(sender) ?? String(context.options.profile4bs);
  return name === 'none' ? undefined : name;
}

function measuring(values: Values, context: Context): Profile | undefined {
  const data = fourBytes(values);
  return data && !isTeachIn(data) ? PROFILES.get(profileOf(values, context)) : undefined;
}

export function measurement(quantity: Quantity, values: Values, context: Context): number | undefined {
  const scale = measuring(values, context)?.[quantity];
  const data = fourBytes(values)!;
  if (!scale || (scale.flag && !(data.db0 & scale.flag))) return undefined;
  const raw = (isWide(scale) ? (data.db2 & 3) << 8 : 0) | data[scale.byte];
  return Math.round((scale.first + ((scale.last - scale.first) * raw) / scale.steps) * 100) / 100 + 0;
}

const temperatureFrom = (from: 'db2' | 'db1') =>
  derived(
    (values, context) =>
      isWide(measuring(values, context)?.temperature) === (from === 'db2')
        ? measurement('temperature', values, context)
        : undefined,
    { unit: '°C', decimals: 2, from, to: 'db1' },
  );

/** Goes after both the data bytes and the sender. */
export const readings = {
  profile: derived(profileOf, { label: 'Profile (EEP)', from: 'db3', to: 'db2' }),
  manufacturer: derived((values) => announced(values)?.manufacturer, {
    label: 'Manufacturer ID',
    kind: 'number',
    from: 'db2',
    to: 'db1',
  }),
  manufacturerName: derived((values) => MANUFACTURERS[announced(values)?.manufacturer ?? -1], {
    label: 'Manufacturer',
    from: 'db2',
    to: 'db1',
  }),
  temperature: temperatureFrom('db1'),
  tenBit: inline({ temperature: { ...temperatureFrom('db2'), describe: () => [] } }),
  humidity: derived((values, context) => measurement('humidity', values, context), {
    unit: '%',
    decimals: 1,
    from: 'db2',
    to: 'db2',
  }),
};
