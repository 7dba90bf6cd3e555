// The core IO service: the pins.
import {
  type Context,
  decimal,
  derived,
  digits,
  flags,
  hexNumber,
  integer,
  memory,
  plural,
  type Values,
} from '../kit/index.ts';
import { braces, count, declare, hasNumbers, period, some, tuple } from './fields.ts';
import { byPin } from './system.ts';

export const MODES = {
  0: 'UNALLOCATED_PIN_MODE',
  1: 'INPUT_MODE',
  2: 'INPUT_PULLUP_MODE',
  3: 'OUTPUT_MODE',
  4: 'ANALOG_MODE',
  5: 'PWM_MODE',
  6: 'RESERVED_MODE',
  7: 'OTHER_SERVICE_MODE',
  8: 'INVALID_MODE',
} as const;

const pin = decimal({ default: 13, max: 255 });
const port = decimal({ max: 255 });
const mask = integer(digits(16, { most: 8 }), { show: (bits) => hexNumber(bits, 1) });

export const setPinMode = declare(
  'Set pin mode',
  'I,P',
  { pin, mode: decimal({ names: MODES, default: 'INPUT_MODE', help: 'Only 1 to 5 can be requested.' }) },
  {
    hazard: {
      says: 'Makes the pin an output, which can short whatever drives it.',
      when: ({ mode }) => mode === 'OUTPUT_MODE' || mode === 'PWM_MODE',
    },
  },
);
export const digitalWrite = declare('Digital write', 'I,d', {
  pin,
  value: decimal({ names: { 0: 'LOW', 1: 'HIGH' }, min: 0, max: 1 }),
});
export const analogWrite = declare('Analog write', 'I,a', {
  pin: decimal({ default: 9, max: 255 }),
  value: decimal({ max: 255, label: 'PWM value' }),
});

export const portMap = declare(
  'Port to pin mapping',
  '@I,M',
  { count: count('pins', 'Pin count'), pins: braces(tuple({ port, mask }), byPin) },
  {
    summary: ({ pins }) =>
      `${plural(pins.length, 'pin')} on ports ${some([...new Set(pins.map((each) => `${each.port}`))])}`,
  },
);
export const getPortMap = declare('Get port to pin mapping', 'I,M', {}, { reply: portMap });

export const analogMap = declare(
  'Analog pin mapping',
  '@I,m',
  {
    count: count('pins', 'Pin count'),
    pins: braces(tuple({ pin: decimal({ label: 'Digital pin' }), analogPin: decimal() }), { item: 'entry' }),
  },
  { summary: ({ pins }) => some(pins.map((each) => `A${each.analogPin} is pin ${each.pin}`)) },
);
export const getAnalogMap = declare('Get analog pin mapping', 'I,m', {}, { reply: analogMap });

/** `RESERVED: 0 1, OUTPUT: 13` */
function pinsByName(names: (string | number)[][]): string {
  const having = (name: string | number) => names.flatMap((own, index) => (own.includes(name) ? index : []));
  const list = (name: string | number) => (having(name).length === names.length ? 'all' : having(name).join(' '));
  return some([...new Set(names.flat())].map((name) => `${name}: ${list(name)}`));
}

const isEarlyPortData = (content: Uint8Array) => !content.includes(0x7b) && hasNumbers(2)(content);

export const pinModes = declare(
  'Pin modes',
  '@I,p',
  { count: count('modes', 'Pin count'), modes: braces(decimal({ names: MODES }), { ...byPin, item: 'mode' }) },
  {
    when: (content) => !isEarlyPortData(content),
    summary: ({ modes }) => pinsByName(modes.map((mode) => [String(mode).replace(/(_PIN)?_MODE$/, '')])),
  },
);
export const getPinModes = declare('Get pin modes', 'I,p', {}, { reply: pinModes });

const capability = flags(integer({ ...digits(10, { most: 3 }), max: 1023 }), {
  1: 'DIGITAL_IO',
  2: 'ANALOG_INPUT',
  4: 'PWM_OUTPUT',
});

export const capabilities = declare(
  'Pin capabilities',
  '@I,c',
  { count: count('capabilities', 'Pin count'), capabilities: braces(capability, { ...byPin, item: 'capability' }) },
  { summary: (values) => pinsByName(values.capabilities) },
);
export const getCapabilities = declare('Get pin capabilities', 'I,c', {}, { reply: capabilities });

export const analogEvent = declare(
  'Analog values',
  '@I,a',
  {
    count: count('readings', 'Analog pin count'),
    readings: braces(tuple({ analogPin: decimal(), reading: decimal() }), { item: 'entry' }),
  },
  {
    summary: ({ readings }) =>
      some(
        readings.map((each) => `A${each.analogPin} ${each.reading}`),
        16,
      ),
  },
);
export const setAutoevent = declare(
  'Set autoevent period',
  'I,A',
  { period },
  { help: 'How often the pins in analog mode are reported. 0 turns that off.' },
);

/** Each pin's port and mask, once the board has told them. */
export const pinPlaces = memory<{ port: number; mask: number }[]>(
  [],
  (known, frame) => frame.valuesOf(portMap)?.pins ?? known,
);

function highPins(values: Values, context: Context): string | undefined {
  const places = pinPlaces.of(context);
  if (!places.some((place) => place.port === values.port)) return undefined;
  const isHigh = (place: (typeof places)[number]) => place.port === values.port && place.mask & Number(values.mask);
  return places.flatMap((place, index) => (isHigh(place) ? index : [])).join(' ') || 'none';
}

const portState = {
  port,
  mask,
  highPins: derived(highPins, { inSummary: true, help: 'Known once the port to pin mapping has been seen.' }),
};

export const portData = declare('Digital port data', '@I,d', portState, {
  help: 'Sent when an input changes. The mask is hex.',
});

const earlyPortData = declare('Early digital port data', '@I,p', portState, {
  when: isEarlyPortData,
  help: 'Port data as early firmware tagged it.',
});

export const ioMessages = [
  setPinMode,
  digitalWrite,
  analogWrite,
  getPortMap,
  getAnalogMap,
  getPinModes,
  getCapabilities,
  setAutoevent,
  analogEvent,
  portData,
  earlyPortData,
];
