import { deviceView, type Frame, type Node, textOf } from '../kit/index.ts';
import { READINGS } from './readings.ts';

const ITEMS = new Set([...READINGS.map(({ item }) => item), 'calibration']);
const MOST_SHOWN = 200;

/** A reply's readings, each with the unit that it came from. */
function readingsIn({ nodes, values, request }: Frame): [unit: string, reading: Node][] {
  const slots = nodes.find(({ slot }) => slot.name === 'readings')?.children;
  if (!slots) {
    const own = values.address === undefined ? undefined : nodes.find(({ slot }) => ITEMS.has(slot.name));
    return own ? [[`Unit ${values.address}`, own]] : [];
  }
  if (!request) return [];
  const { port, address, addresses = [address] } = request.values;
  return slots.map((node, place) => [`Port ${port}, unit ${(addresses as number[])[place]}`, node]);
}

/** The latest reading of each kind from each unit. */
export const view = deviceView<Record<string, string>>({
  initial: {},
  update(state, frame) {
    const read = frame.from === 'device' ? readingsIn(frame) : [];
    if (read.length === 0) return state;
    const kind = frame.message!.name.replace(/ reply$/, '');
    const next = { ...state, ...Object.fromEntries(read.map(([unit, node]) => [`${unit}: ${kind}`, textOf(node)])) };
    return Object.fromEntries(Object.entries(next).slice(-MOST_SHOWN));
  },
  show: (state) => [
    {
      kind: 'facts',
      label: 'Latest readings',
      facts: Object.entries(state)
        .map(([label, text]) => ({ label, text }))
        .sort((a, b) => a.label.localeCompare(b.label, 'en', { numeric: true })),
    },
  ],
});
