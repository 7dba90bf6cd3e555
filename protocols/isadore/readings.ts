// What a sensor unit measures, in engineering units. The hub passes these bytes on unchanged.
import { binary, dynamic, type Field, type FieldInfo, fromHex, group, i16le, i32le, leaf } from '../kit/index.ts';
import { type Look, named, option, parseNumber, quoted, toHex, u16le, u32le, u8 } from '../kit/index.ts';
import { UsageError, type Values, withMarkers, withoutMeasurement, writeWith } from '../kit/index.ts';

export const options = {
  humiditySensor: option('The humidity sensor in the units, which nothing on the wire tells', ['sht75', 'pressureV41']),
};

export const GENERAL = 25;
export const GET_CALIBRATION = 64;
export const SET_CALIBRATION = 65;
export const CHANGE_ADDRESS = 200;
/** Differential pressure in some units, the first channel's probe addresses in others. Only the size tells. */
export const TWO_MEANINGS = 14;
/** The most bytes that a unit answers with. */
export const MAX_READING = 8;

type Measurement = Field<unknown, 'value'>;

const WORD = binary(2, 'little');
const RH_INFO: FieldInfo = { kind: 'number', unit: '%RH', min: 0, max: 100, default: 50 };
const RH_LOOK: Look = { info: RH_INFO, show: ({ value }) => `${(value as number).toFixed(2)} %RH` };
const SHT75_SQUARE = -1.5955e-6;

/** The SHT-75's curve at the temperature read with it: humidity = base + slope × word + SHT75_SQUARE × word². */
function sht75Curve({ temperature }: Values) {
  const excess = ((temperature as number) - 32) / 1.8 - 25;
  return { base: -2.0468 + excess * 0.01, slope: 0.0367 + excess * 0.00008 };
}

function sht75Humidity(word: number, values: Values): number {
  const { base, slope } = sht75Curve(values);
  return Math.round((base + slope * word + SHT75_SQUARE * word * word) * 1000) / 1000 + 0;
}

function sht75Word(input: unknown, values: Values): number {
  const raw = /^raw (\d+)$/.exec(String(input));
  if (raw) return Number(raw[1]);
  const { base, slope } = sht75Curve(values);
  const rise = parseNumber(typeof input === 'string' ? input.replace('%RH', '') : input) - base;
  return Math.round((Math.sqrt(slope * slope + 4 * SHT75_SQUARE * rise) - slope) / (2 * SHT75_SQUARE));
}

/** Far past the sensor's range the curve turns back, and only the word itself can be sent again. */
function sht75Value(word: number, values: Values): number | string {
  const humidity = sht75Humidity(word, values);
  return sht75Word(humidity, values) === word ? humidity : `raw ${word}`;
}

const sht75: Measurement = {
  mode: 'value',
  size: 2,
  read(reader, slot) {
    const at = reader.pos;
    const word = WORD.read(reader, slot);
    if (word === undefined) return undefined;
    reader.add(slot, RH_LOOK, at, word, sht75Humidity(word, reader.values));
    return sht75Value(word, reader.values);
  },
  write: writeWith<unknown>(
    {},
    {
      info: RH_INFO,
      parse(input, { values }) {
        const word = sht75Word(input, { temperature: 77, ...values });
        if (word >= 0 && word <= 0xffff) return sht75Value(word, { temperature: 77, ...values });
        throw new UsageError(`must be 0 to 100 %RH, or the sensor's word as in "raw 1500", not ${quoted(input)}.`);
      },
      encode: (value, writer) => WORD.write(sht75Word(value, writer.values), writer),
    },
  ),
  describe: (slot) => [named(slot, RH_INFO)],
};

const pressureV41 = u16le({ scale: 0.01, unit: '%RH', default: 50 });
const bothWords = group({
  temperature: u16le({ scale: 0.018, offset: -40.2, unit: '°F', decimals: 2, default: 77 }),
  humidity: {
    ...dynamic(sht75, (_, context) => (context.options.humiditySensor === 'sht75' ? sht75 : pressureV41)),
    size: 2,
  },
});

const tempAndHumidity: Measurement = {
  ...bothWords,
  read(reader, slot) {
    const values = bothWords.read(reader, slot);
    const node = reader.nodes.at(-1);
    if (!reader.failed && node?.children?.every(({ raw }) => raw === 0)) {
      node.children = node.children.map((child) => withoutMeasurement(child, 'no reading'));
      node.text = 'no reading (unit unresponsive)';
    }
    return values;
  },
};

const thermocouple = (label: string) => i16le({ label, scale: 1023.75 / 4096, unit: '°C', help: 'A fault reads 0.' });

const END_OF_CABLE = 'end of cable (no more sensors)';
const probeTemperature = withMarkers(
  i16le({ scale: 1 / 16, unit: '°C', min: -55, max: 125, names: { [-1]: END_OF_CABLE } }),
);

const NO_PROBE = `0x${'F'.repeat(16)}`;
const probeAddress = leaf<string>(
  { help: 'A 1-Wire ROM code as 16 hex digits; its family byte comes first on the wire. All F ends the cable.' },
  {
    info: { kind: 'text', formatted: true, default: '0x5C000004A1B2C328' },
    size: 8,
    decode: (reader) => `0x${toHex([...reader.bytes.subarray(reader.pos, (reader.pos += 8))].reverse(), '')}`,
    raw: (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : String(BigInt(value))),
    parse(input) {
      const digits = /^(?:0x)?([\da-f]{1,16})$/i.exec(String(input).trim())?.[1];
      if (!digits) throw new UsageError(`must be up to 16 hex digits, not ${quoted(input)}.`);
      return `0x${digits.toUpperCase().padStart(16, '0')}`;
    },
    encode: (value) => fromHex(value).reverse(),
    show: (value) => (value === NO_PROBE ? END_OF_CABLE : value),
  },
);

export const version = u16le({ scale: 0.01, offset: 3 });

export interface Reading {
  code: number;
  name: string;
  /** The name of its value. */
  item: string;
  field: Measurement;
  /** R: the bytes that each unit answers with. */
  size: number;
  help?: string;
}

function reading(code: number, name: string, item: string, field: Measurement, help?: string): Reading {
  return { code, name, item, field, size: field.size!, help };
}

const CHANNELS = [1, 2, 3, 4];
const NEXT_PROBE = 'Each request reads the next probe on the cable. Reset first, and again before changing channel.';
const rpm = u16le({ unit: 'rpm', show: (turns) => `${turns} rpm (${(turns / 60).toFixed(2)} Hz)` });
const differential = u32le({
  scale: 0.00001,
  offset: -21474.83647,
  unit: 'kPa',
  names: { 0xffffffff: 'reading failed' },
});

export const READINGS: Reading[] = [
  reading(
    1,
    'Temp and humidity',
    'climate',
    tempAndHumidity,
    'Leave over a second between readings, or the chip warms up.',
  ),
  reading(2, 'Wind speed', 'windSpeed', u16le({ scale: 0.01, unit: 'mph' })),
  reading(3, 'Tachometer', 'rpm', rpm),
  reading(6, 'K thermocouple', 'thermocouple', group({ tc1: thermocouple('TC 1'), tc2: thermocouple('TC 2') })),
  reading(7, 'Barometric pressure', 'pressure', u16le({ scale: 0.0022888, offset: 50, unit: 'kPa', decimals: 3 })),
  reading(8, 'Barometric pressure wide', 'pressure', u32le({ scale: 0.001, unit: 'kPa' })),
  reading(9, 'Multipoint reset', 'result', u8({ names: { 1: 'done' } })),
  ...CHANNELS.map((channel) =>
    reading(9 + channel, `Multipoint temperature channel ${channel}`, 'probeTemperature', probeTemperature, NEXT_PROBE),
  ),
  reading(TWO_MEANINGS, 'Differential pressure wide', 'differentialPressure', withMarkers(differential)),
  ...CHANNELS.map((channel) =>
    reading(13 + channel, `Multipoint address channel ${channel}`, 'probeAddress', probeAddress, NEXT_PROBE),
  ),
  reading(63, 'Unit version', 'version', version),
];

export const EITHER_MEANING = 'Differential pressure or multipoint address channel 1';
/** Commands that have a name and no layout. */
export const UNDESCRIBED = { 4: 'Drive Hz and current', 5: 'SP, PV and thermostat' };

export const CODES: Record<number, string> = {
  ...Object.fromEntries(READINGS.map(({ code, name }) => [code, name])),
  ...UNDESCRIBED,
  [TWO_MEANINGS]: EITHER_MEANING,
  [GENERAL]: 'General unit reading',
  [GET_CALIBRATION]: 'Get calibration value',
  [SET_CALIBRATION]: 'Set calibration value',
  130: 'Ping',
  150: 'Hub version',
  [CHANGE_ADDRESS]: 'Change address',
};

const MEANINGS = new Map(READINGS.map(({ code }) => [code, READINGS.filter((each) => each.code === code)]));

/** What a code reads. The size settles the code that has two meanings. */
export function readingFor(code: number, size?: number): Reading | undefined {
  const meanings = MEANINGS.get(code);
  return meanings?.find((each) => each.size === size) ?? meanings?.[0];
}

export const commandCode = u8({ label: 'Command code', names: CODES });
export const namedCode = (code: number, name: string) => u8({ label: 'Command code', names: { [code]: name } });
export const otherCode = u8({
  label: 'Command code',
  default: 18,
  show: (code) => CODES[code] && `${CODES[code]} (${code})`,
});

export const calibratedCode = u8({
  label: 'Calibrated code',
  names: CODES,
  default: CODES[8],
  help: 'Only code 8 has a calibration.',
});

const [pascals, centipascals] = [i32le({ unit: 'Pa' }), i32le({ unit: 'cPa' })];
/** The pressure offset. The reply does not say which code it is for, so the request must. */
export const calibration = {
  ...dynamic(pascals, (values, { request }) =>
    (values.calibrated ?? request?.values.calibrated) === EITHER_MEANING ? centipascals : pascals,
  ),
  size: 4,
};

export const OVERWRITES_CALIBRATION =
  'Overwrites the stored pressure offset: read it first. Given a unit or code that has no calibration, the unit stops answering and needs a power cycle.';
