// The last word of each device that was heard.
import { deviceView, type Panel } from '../kit/index.ts';
import { idText } from './fields.ts';
import { measurement } from './profiles.ts';
import { payloadText, rorgOf } from './telegrams.ts';

const MOST_SHOWN = 24;

interface Heard {
  label: string;
  text: string;
  temperature: number | undefined;
}

export const view = deviceView<Heard[]>({
  initial: [],
  update(heard, { values, context }) {
    if (values.sender === undefined || context.from === 'host') return heard;
    const label = idText(values.sender);
    const signal = typeof values.rssi === 'number' ? `, ${values.rssi} dBm` : '';
    const text = `${rorgOf(values)}: ${payloadText(values, context)}${signal}`;
    const latest = { label, text, temperature: measurement('temperature', values, context) };
    return [...heard.filter((each) => each.label !== label), latest].slice(-MOST_SHOWN);
  },
  show(heard) {
    const sorted = heard.toSorted((a, b) => a.label.localeCompare(b.label));
    const facts = sorted.map(({ label, text }) => ({ label, text }));
    const gauges = sorted
      .filter(({ temperature }) => temperature !== undefined)
      .map(({ label, temperature: value = 0 }) => ({
        label,
        value,
        unit: '°C',
        min: Math.min(-20, value),
        max: Math.max(60, value),
      }));
    const panels: Panel[] = [{ kind: 'facts', label: 'Devices heard', facts }];
    return gauges.length > 0 ? [...panels, { kind: 'gauges', label: 'Temperatures', gauges }] : panels;
  },
});
