import { deviceView, type Values } from '../kit/index.ts';
import { packetsIn } from './messages.ts';
import { clockText } from './values.ts';

const GAUGES = [
  { name: 'luminance', label: 'Luminance', unit: 'lm', min: 0, max: 1000 },
  { name: 'temperature', label: 'Temperature', unit: '°C', min: -55, max: 125 },
  { name: 'temperature2', label: 'Temperature 2', unit: '°C', min: -55, max: 125 },
  { name: 'humidity', label: 'Humidity', unit: '%RH', min: 0, max: 100 },
  { name: 'pm25', label: 'PM2.5', min: 0, max: 500 },
  { name: 'pm10', label: 'PM10', min: 0, max: 500 },
];
const FACTS = {
  'Set screen on': 'Screen on at',
  'Set screen off': 'Screen off at',
  key: 'Last key',
  program: 'Program',
  channel: 'RF channel',
  relays: 'Relays',
};

export const view = deviceView<Values>({
  initial: {},
  update(state, frame) {
    const next = { ...state };
    for (const { packet, values } of packetsIn(frame)) {
      if (packet?.type !== 7) Object.assign(next, values);
      else if (frame.from === 'host') next[packet.name] = clockText(values.seconds as number);
    }
    return next;
  },
  show: (state) => [
    {
      kind: 'gauges',
      label: 'Sensors',
      gauges: GAUGES.map(({ name, ...gauge }) => {
        const value = Number(state[name]);
        return { ...gauge, value: Number.isNaN(value) ? undefined : value };
      }),
    },
    {
      kind: 'facts',
      label: 'Sensor box',
      facts: Object.entries(FACTS).map(([name, label]) => ({ label, text: String(state[name] ?? 'not seen') })),
    },
  ],
});
