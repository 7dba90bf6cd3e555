// Services that measure. Each is asked once with the tag M or on a timer with A, and reports with e.
import {
  decimal,
  fraction,
  type Layout,
  type Message,
  type MessageSpec,
  signedDecimal,
  type Values,
} from '../kit/index.ts';
import { braces, count, declare, period, readings, showReadings, some, tuple } from './fields.ts';
import { anyReading } from './system.ts';

export interface Sensor {
  event: Message;
  measure: Message;
  autoevents: Message<{ period: number }>;
}

function sensor(
  name: string,
  id: string,
  values: Layout,
  spec: MessageSpec<unknown> = {},
  also: Message[] = [],
): Sensor {
  const event = declare(name, `@${id},e`, values, spec);
  const noun = name.toLowerCase();
  return {
    event,
    measure: declare(`Get ${noun}`, `${id},M`, {}, { reply: [event, ...also] }),
    autoevents: declare(`Set ${noun} autoevent period`, `${id},A`, { period }),
  };
}

const labelled = { summary: showReadings };
const axis = (label: string) => signedDecimal({ label, help: 'A raw count: the scale depends on the board.' });
const axes = (noun: string) => ({ x: axis(`X ${noun}`), y: axis(`Y ${noun}`), z: axis(`Z ${noun}`) });
const centimetres = signedDecimal({
  label: 'Distance',
  unit: 'cm',
  show: (cm) => (cm === 0 ? 'no echo (0)' : undefined),
});

const distanceReply = declare(
  'Distance reply',
  '@D,M',
  { distance: centimetres },
  { help: "The spec's form. Boards send Distance instead." },
);

const encoder = tuple({
  pulseWidth: signedDecimal({ help: 'In µs. Firmware V1 sends the steps since the last event here.' }),
  steps: signedDecimal({
    label: 'Step count',
    help: 'Since the last event. Firmware V1 sends the running total here.',
  }),
});

const pressureReadings = readings({
  pressure: fraction({ unit: 'mbar', decimals: 2 }),
  temperature: fraction({ unit: '°C', decimals: 2 }),
  altitude: fraction({ unit: 'm', decimals: 2 }),
});

export const sensors = {
  D: sensor(
    'Distance',
    'D',
    { count: count('distances'), distances: braces(centimetres, { default: [0] }) },
    { summary: ({ distances }) => some((distances as number[]).map((cm) => (cm === 0 ? 'no echo' : `${cm} cm`))) },
    [distanceReply],
  ),
  E: sensor(
    'Encoder data',
    'E',
    { count: count('encoders', 'Number of encoders'), encoders: braces(encoder) },
    {
      summary: ({ encoders }) =>
        some(
          (encoders as Values[]).map(
            ({ pulseWidth, steps }, i) => `Encoder ${i}: ${steps} steps, pulse width ${pulseWidth}`,
          ),
          4,
        ),
    },
  ),
  A: sensor('Acceleration', 'A', readings(axes('axis')), labelled),
  G: sensor('Gyroscope', 'G', readings(axes('axis')), labelled),
  H: sensor('Compass heading', 'H', readings({ ...axes('flux'), heading: fraction({ unit: '°' }) }), labelled),
  P: sensor('Pressure', 'P', pressureReadings, labelled),
  B: sensor('Bump switches', 'B', { count: count('switches'), switches: braces(decimal(), { item: 'switch' }) }),
  R: sensor('Reflectance', 'R', { count: count('readings'), readings: braces(signedDecimal()) }),
  N: sensor('Lidar', 'N', { count: count('readings'), readings: braces(anyReading) }),
};

export const sensorMessages = Object.values(sensors).flatMap(({ measure, autoevents }) => [measure, autoevents]);
