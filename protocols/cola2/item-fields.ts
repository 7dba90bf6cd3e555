// The part of a telegram that names a variable, method or event, and carries its data.
import {
  bytes,
  choice,
  type Context,
  derived,
  type Field,
  type Frame,
  fromHex,
  hexNumber,
  literal,
} from '../kit/index.ts';
import {
  named,
  type Node,
  printable,
  type Reader,
  text,
  textOf,
  unreserved,
  type Values,
  when,
  type Writer,
} from '../kit/index.ts';
import { type Learnt, routeOf } from './byte-order.ts';
import { fits, implied, ISO_8859_15, type Order, uint } from './fields.ts';
import { BYTES, type Kind, STANDARD, standardItem, type Types, typesOf } from './items.ts';
import { sopasType, TYPE_NAMES, TYPE_SYNTAX } from './sopas-types.ts';

const BLANK = 0x20;
const LONGEST_GUESSED_TEXT = 256;
const blank = unreserved(literal(' ', { label: 'Blank', strict: true }));

const fromRequest =
  <T>(name: string, otherwise: T) =>
  (_: Values, { request }: Context) =>
    (request?.values[name] as T | undefined) ?? otherwise;

export function byIndex(kind: Kind, order: Order, usual: number) {
  const names = Object.fromEntries(STANDARD[kind].map(({ index, name }) => [index, name]));
  const help = kind === 'event' ? undefined : `A number, or the name of a standard ${kind}.`;
  return { index: uint(order)({ names, min: 0, help, default: fromRequest<number | string>('index', usual) }) };
}

export function byName(kind: Kind, usual: string) {
  const show = (name: string) => itemText(kind, { name });
  const name = text({ until: ' ', min: 1, encoding: ISO_8859_15, show, default: fromRequest('name', usual) });
  return { blankBefore: blank, name, blankAfter: blank };
}

/** What a request and its replies share, from their values. */
export const exchangeOf = (values: Values, slave?: number): string =>
  `${routeOf(values, slave)}/${values.sessionId}/${values.requestId}`;

function askedByName({ values, context }: Reader | Writer): boolean | undefined {
  const { name, index } = context.request?.values ?? {};
  if (name !== undefined || index !== undefined) return name !== undefined;
  const { asked, slave } = context.state as Learnt;
  const key = asked && exchangeOf(values, slave);
  return asked?.findLast((request) => request.key === key)?.byName;
}

function looksLikeName({ bytes: data, pos, end }: Reader): boolean {
  let at = pos + 1;
  while (at < end && data[at] > BLANK) at++;
  return data[pos] === BLANK && at > pos + 1 && at < end && data[at] === BLANK;
}

/** Only the request tells if its reply names the item or numbers it. */
export function asRequested(kind: Kind, order: Order, index: number, name: string) {
  const addressing = implied({
    help: 'Not on the wire. Left out, it follows the request.',
    choices: ['index', 'name'],
    read: (reader) => ((askedByName(reader) ?? looksLikeName(reader)) ? 'name' : 'index'),
    write(writer) {
      const { given } = writer.scope;
      return given.name !== undefined || (given.index === undefined && askedByName(writer)) ? 'name' : 'index';
    },
  });
  return { addressing, item: choice('addressing', { index: byIndex(kind, order, index), name: byName(kind, name) }) };
}

function typedValue(kind: Kind, order: Order): Field<unknown, 'value'> {
  const typeIn = ({ type }: Values) => sopasType(String(type), order);
  const help = 'As `type` says: a number, text, a list such as 1,2,3, or JSON for a struct.';
  return {
    mode: 'value',
    read(reader, slot) {
      const standard = kind === 'variable' ? standardItem.variable(reader.values) : undefined;
      return typeIn(reader.values).read(reader, standard ? { ...slot, label: standard.name } : slot);
    },
    write: (writer, slot, input) => typeIn(writer.values).write(writer, slot, input),
    describe: (slot) => [named(slot, { kind: 'number', help }), named(slot, { kind: 'text', help })],
  };
}

function asInteger({ data }: Values, order: Order): number | undefined {
  if (typeof data !== 'string' || ![1, 2, 4].includes((data.length + 1) / 3)) return undefined;
  const digits = fromHex(data);
  return (order === 'big' ? digits : digits.reverse()).reduce((sum, byte) => sum * 256 + byte, 0);
}

/** Data of no known type that reads as a FlexString or a FixString. */
function asText({ data }: Values, order: Order): string | undefined {
  if (typeof data !== 'string' || data.length > 3 * LONGEST_GUESSED_TEXT) return undefined;
  const all = fromHex(data);
  const length = order === 'big' ? all[0] * 256 + all[1] : all[1] * 256 + all[0];
  const isFlex = length === all.length - 2;
  const letters = ISO_8859_15.decode(isFlex ? all.subarray(2) : all);
  // Up to four bytes are more likely a number.
  return all.length > 4 && /^[ -~]+$/.test(letters) ? letters : undefined;
}

/** An item's data: a value where a type is known and fits, else bytes. */
export function itemData(kind: Kind, order: Order, part: keyof Types = 'data') {
  const candidates = ({ values, context }: Reader | Writer) => typesOf(kind, part, values, context.options);
  return {
    type: implied<string>({
      help: `Not on the wire. Standard items have theirs. One of ${[BYTES, ...TYPE_NAMES].join(', ')}. ${TYPE_SYNTAX}`,
      choices: [BYTES],
      parse: (typed) => sopasType(typed, order) && typed,
      read(reader) {
        const types = candidates(reader);
        const type = types.find((each) => fits(reader, sopasType(each, order)));
        if (!type && types.length > 0 && reader.left > 0 && !reader.partial)
          reader.warn(`The data does not fit the type ${types[0]}, so it is shown as bytes.`);
        return type ?? BYTES;
      },
      write: (writer) => (writer.scope.given.data === undefined ? candidates(writer)[0] : undefined) ?? BYTES,
    }),
    data: when(({ type }) => type === BYTES, 'type is bytes', bytes()),
    unsigned: derived((values) => asInteger(values, order), { kind: 'number', label: 'As an unsigned integer' }),
    asText: derived((values) => asText(values, order), { label: 'As text' }),
    value: when(({ type }) => type !== undefined && type !== BYTES, 'a type is given', typedValue(kind, order)),
  };
}

function itemText(kind: Kind, values: Values): string {
  const { index, name } = values;
  const standard = standardItem[kind](values);
  if (name === undefined) return standard?.name ?? `Index ${index} (${hexNumber(Number(index))})`;
  return printable(standard && standard.name !== name ? `${name} (${standard.name})` : String(name));
}

const nodeNamed = (nodes: Node[], name: string) => nodes.find(({ slot }) => slot.name === name);

/** `SerNum (SerialNumber) = "21350042"` */
export const itemSummary =
  (kind: Kind) =>
  (values: Values, { nodes }: Frame): string => {
    const own = nodeNamed(nodes, 'telegram')?.children ?? nodes;
    const node = nodeNamed(own, 'value') ?? nodeNamed(own, 'data') ?? nodeNamed(own, 'state');
    if (!node) return itemText(kind, values);
    const unsigned = nodeNamed(own, 'unsigned');
    const shown = node.look.info.kind === 'text' ? `"${textOf(node).slice(0, 120)}"` : textOf(node);
    const letters = nodeNamed(own, 'asText');
    if (letters) return `${itemText(kind, values)}: "${textOf(letters).slice(0, 120)}"`;
    return `${itemText(kind, values)}: ${shown}${unsigned ? ` (${unsigned.value})` : ''}`;
  };
