// The calls, the tower and the battery, as the messages so far have left them.
import { deviceView, type Panel, type Values } from '../kit/index.ts';
import { ALL_LEVELS, cancel, cancelButtonAck, CONTACTS, heartbeat, press, towerControl } from './messages.ts';

type Light = 'off' | 'on' | 'blinking';

interface Shop {
  /** The open calls, as `MAC button`. */
  calls: string[];
  /** From level 1 upwards. */
  tower: Light[];
  lastHeartbeat?: Values;
}

const AMBER = 0xf59e0b;
const GREEN = 0x22c55e;
const MOST_CALLS = 32;
const MOST_LEVELS = 16;

export const view = deviceView<Shop>({
  initial: { calls: [], tower: ['off', 'off', 'off', 'off'] },
  update(shop, frame) {
    const { message, values } = frame;
    if (message === heartbeat) return { ...shop, lastHeartbeat: values };
    if (message === press || message === cancel || message === cancelButtonAck) {
      const call = `${values.mac} button ${values.button}`;
      const others = shop.calls.filter((each) => each !== call);
      return { ...shop, calls: message === press ? [...others, call].slice(-MOST_CALLS) : others };
    }
    const control = frame.valuesOf(towerControl);
    if (!control) return shop;
    const light = control.duration === 0 ? 'off' : control.period === 0 ? 'on' : 'blinking';
    const length = Math.max(shop.tower.length, Math.min(Number(control.level) || 0, MOST_LEVELS));
    const isAddressed = (index: number) => control.level === ALL_LEVELS || control.level === index + 1;
    return {
      ...shop,
      tower: Array.from({ length }, (_, index) => (isAddressed(index) ? light : (shop.tower[index] ?? 'off'))),
    };
  },
  show({ calls, tower, lastHeartbeat }) {
    const levels = tower.map((state, index) => ({
      label: index === 0 ? 'Sound' : `Level ${index + 1}`,
      colour: AMBER,
      state,
    }));
    const panels: Panel[] = [
      {
        kind: 'facts',
        label: 'Calls',
        facts: (calls.length > 0 ? calls : ['none']).map((text) => ({ label: 'Open call', text })),
      },
      { kind: 'lamps', label: 'Light tower', lamps: levels },
    ];
    if (!lastHeartbeat) return panels;
    const lamps = CONTACTS.map((input) => ({
      label: `Contact ${input}`,
      colour: GREEN,
      state: lastHeartbeat[`contact${input}`] ? ('on' as const) : ('off' as const),
    }));
    const battery = {
      label: 'Battery',
      value: Number(lastHeartbeat.battery) || undefined,
      unit: 'V',
      min: 1.5,
      max: 3.5,
    };
    return [
      ...panels,
      { kind: 'lamps', label: 'Closed contacts', lamps },
      { kind: 'gauges', label: `Button ${lastHeartbeat.mac}`, gauges: [battery] },
    ];
  },
});
