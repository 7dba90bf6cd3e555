// How a line is laid out: a header that names service and tag, then values between commas.
import { countOf, decimal, enclosed, failExpecting, type Field, group, textLeft } from '../kit/index.ts';
import { keyword, type Layout, type ListSpec, message, type MessageSpec, named, prefixed } from '../kit/index.ts';
import { separated, separatedList, slotFor, summarise, text, type ValuesOf } from '../kit/index.ts';
import { isReplyMark } from './framing.ts';

export const SERVICES: Record<string, string> = {
  '#': 'System',
  I: 'Core IO',
  S: 'Servo',
  D: 'Distance',
  T: 'Tone',
  P: 'Pixels or Pressure',
  M: 'Motor',
  E: 'Encoder',
  A: 'Acceleration',
  G: 'Gyroscope',
  H: 'Compass heading',
  L: 'LCD',
  B: 'Bump switches',
  R: 'Reflectance',
  N: 'Lidar',
};

/** One character that names a service. */
export const serviceId = (initial: string) =>
  text({
    size: 1,
    default: initial,
    show: (id) => `${id === '@' ? 'Reserved' : (SERVICES[id] ?? 'Unknown')} (${id})`,
  });

/** The spec's tables give these events the tag `A`, which boards do not send. */
const SPEC_SPELLINGS: Record<string, string> = { '@I,A': '@I,a', '@E,A': '@E,e' };

/** The header, such as `I,P` or `@D,e`; for errors and information only the first character. */
export function codeOf(content: Uint8Array): string {
  const [first, second, third, fourth] = content;
  if (first === 0x7e || first === 0x21) return String.fromCharCode(first);
  if (first !== 0x40) return String.fromCharCode(first, second, third);
  const code = String.fromCharCode(first, second, third, fourth);
  return SPEC_SPELLINGS[code] ?? code;
}

/** What a request shares with its replies and errors. */
export function pairingKey(content: Uint8Array): string {
  const at = isReplyMark(content[0]) ? 1 : 0;
  const service = String.fromCharCode(content[at]);
  const tag = String.fromCharCode(content[at + 2]);
  if (!(service in SERVICES) || (content[0] === 0x7e && tag === '?' && service !== '#')) return service;
  if (service === 'I') return content[0] === 0x40 && tag === 'a' ? 'IA' : `I${tag}`;
  return service !== 'M' && 'AMe'.includes(tag) ? `${service}e` : service + tag;
}

export const eventMark = keyword('@', { label: 'Header', meaning: 'Event' });

/** A number must end where its value does. Further numbers after a comma are only surplus. */
const endOfValue: Field<never, 'none'> = {
  mode: 'none',
  size: 0,
  read: (reader) =>
    reader.left === 0 || /^[, ][, \d-]*$/.test(textLeft(reader))
      ? undefined
      : failExpecting(reader, '"," or the end of the line'),
  write: () => undefined,
  describe: () => [],
};

/** A message by its header. One that starts with `@` is the device's. */
export function declare<L extends Layout>(name: string, code: string, values: L, spec: MessageSpec<ValuesOf<L>> = {}) {
  const isEvent = code.startsWith('@');
  const [service, tag] = code.slice(-3).split(',');
  const meaning = service !== 'P' ? SERVICES[service] : 'AMe'.includes(tag) ? 'Pressure/Altitude' : 'Pixels';
  const also = Object.values(SPEC_SPELLINGS).includes(code) ? ['A'] : [];
  const body = {
    ...(isEvent && { header: eventMark }),
    service: keyword(service, { meaning }),
    tag: prefixed(',', keyword(tag, { meaning: name, also })),
    values: separated(',', values, { leading: true }),
    endOfValue,
  };
  // An error can answer any request.
  const role: MessageSpec = isEvent ? { from: 'device' } : { from: 'host', reply: [] };
  return message(name, code, body, { ...role, ...spec } as MessageSpec) as ReturnType<typeof message<L>>;
}

/** Picks, among messages with one header, the one that has so many numbers outside the braces. */
export const hasNumbers =
  (...counts: number[]) =>
  (content: Uint8Array): boolean => {
    let found = 0;
    for (let at = isReplyMark(content[0]) ? 4 : 3; at < content.length && content[at] !== 0x7b; at++) {
      if (content[at] === 0x2c && content[at + 1] !== 0x7b) found++;
    }
    return counts.includes(found);
  };

export const count = (list: string, label = 'Count') => countOf(list, decimal({ label }));

/** `,{a,b,c}`. Early firmware leaves out the first comma. */
export const braces = <T>(item: Field<T, 'value'>, spec?: ListSpec<NoInfer<T>>) =>
  prefixed(',', enclosed('{', separatedList(',', item, spec), '}'), { optional: true });

/** `a:b` */
export const tuple = <L extends Layout>(layout: L) => group({ parts: separated(':', layout) });

/** A counted list whose items each have a meaning of their own, such as three axes. */
export function readings(items: Record<string, Field<number, 'value'>>) {
  const fields = Object.values(items);
  const slots = Object.entries(items).map(([name, field]) => slotFor(name, field));
  const item: Field<number, 'value'> = {
    ...fields[0],
    read: (reader, slot) => (fields[reader.nodes.length] ?? fields[0]).read(reader, slots[reader.nodes.length] ?? slot),
    write: (writer, slot, input) => (fields[writer.index!] ?? fields[0]).write(writer, slot, input),
  };
  const list = braces(item, {
    min: fields.length,
    max: fields.length,
    itemLabel: (index) => slots[index]?.label ?? `Reading ${index}`,
    help: `In this order: ${slots.map(({ label }) => label).join(', ')}.`,
  });
  const { describe } = list;
  const parts = () => fields.map((field, i) => named(slots[i], { ...field.describe(slots[i])[0], readOnly: true }));
  list.describe = (slot) => [{ ...describe(slot)[0], fields: parts() }];
  return { count: count('readings', 'Number of fields'), readings: list };
}

export const showReadings: MessageSpec<unknown>['summary'] = (_, { nodes }) =>
  summarise(nodes.find(({ slot }) => slot.name === 'readings')?.children ?? []);

/** Shortens a list for a summary. */
export const some = (items: string[], most = 8): string =>
  items.slice(0, most).join(', ') + (items.length > most ? ` … ${items.length} in all` : '') || 'none';

export const period = decimal({
  unit: 'ms',
  max: 65535,
  default: 100,
  show: (ms) => (ms === 0 ? 'off (0)' : undefined),
});
