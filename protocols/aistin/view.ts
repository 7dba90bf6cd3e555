import { deviceView, type Frame, type Panel, textOf } from '../kit/index.ts';
import { subjectOf } from './data.ts';
import { data } from './messages.ts';
import { ANALOG, DEVICE_NAMES, MASTER, registersOf, VM } from './registers.ts';

/** What each register last held, by device and by the register's name. */
type Seen = Record<number, Record<string, { value: unknown; text: string }>>;

function update(seen: Seen, frame: Frame): Seen {
  const device = frame.message === data ? subjectOf(frame.values, frame.context)[0]?.device : undefined;
  if (device !== MASTER && device !== ANALOG && device !== VM) return seen;
  const registers = { ...seen[device] };
  const nodes = frame.nodes.flatMap(({ children = [] }) => children);
  for (const node of nodes) registers[node.slot.label] = { value: node.value, text: textOf(node) };
  return { ...seen, [device]: registers };
}

function show(seen: Seen): Panel[] {
  const known = (device: number) =>
    registersOf(device)
      .registers.filter(({ type, slot }) => type !== 'reserved' && type !== 'devices' && seen[device]?.[slot.label])
      .map((register) => ({ ...register, ...seen[device][register.slot.label] }));
  const gauges = known(ANALOG).flatMap(({ about, value }) =>
    about && typeof value === 'number' ? { label: about, value, min: 0, max: Math.max(1023, value) } : [],
  );
  const panels: Panel[] = gauges.length > 0 ? [{ kind: 'gauges', label: DEVICE_NAMES[ANALOG], gauges }] : [];
  for (const device of [MASTER, VM]) {
    const facts = known(device).map(({ slot, text }) => ({ label: slot.label, text }));
    if (facts.length > 0) panels.push({ kind: 'facts', label: DEVICE_NAMES[device], facts });
  }
  return panels;
}

export const view = deviceView<Seen>({ initial: {}, update, show });
