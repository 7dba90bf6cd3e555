// Everything after Cmd and Mode is in the device's byte order, and no header tells which that is.
import {
  type Context,
  dynamic,
  type Field,
  type Frame,
  inline,
  type Layout,
  option,
  type Reader,
} from '../kit/index.ts';
import type { Values, ValuesOf } from '../kit/index.ts';
import { IS_LITTLE_ENDIAN } from './device-info.ts';
import { implied, type Order, ORDERS } from './fields.ts';

interface Guess {
  order: Order;
  /** The device said so itself. */
  stated: boolean;
}

/** What the telegrams so far have shown. */
export interface Learnt {
  /** By route. */
  orders: Record<string, Guess | undefined>;
  /** On a serial bus: the slave whose telegram is being read, where the telegram's values do not say. */
  slave?: number;
  /** On a serial bus: how recent requests named their items, since a fragment cannot stand for its request. */
  asked?: { key: string; byName: boolean }[];
}

export const NOTHING_LEARNT: Learnt = { orders: {} };
const MOST_ROUTES = 300;

export const byteOrderOption = option(
  "The device's byte order. Auto takes it from a DeviceInfo, else from the ClientID or the capital OX that opens the session, else big",
  ['auto', 'big', 'little'],
);

/** Tells devices apart: by their address on a serial bus, and by the hubs before them. */
export const routeOf = ({ address, hubs }: Values, slave?: number): string => `${address ?? slave ?? ''}/${hubs ?? ''}`;

function guessFor(values: Values, context: Context): Guess | undefined {
  const { orders, slave } = context.state as Learnt;
  return orders[routeOf(values, slave)];
}

export function orderOf(values: Values, context: Context): Order {
  const { byteOrder } = context.options;
  if (byteOrder !== 'auto') return byteOrder as Order;
  const guess = guessFor(values, context);
  return !guess?.stated && values.mode === 'X' ? 'little' : (guess?.order ?? 'big');
}

/** An open request shows the order where its ClientID's length is right one way only. */
export function openingOrder({ bytes, pos, left, values, context }: Reader): Order {
  const [first, second, size] = [bytes[pos + 1], bytes[pos + 2], left - 3];
  const [big, little] = [first * 256 + second === size, second * 256 + first === size];
  if (context.options.byteOrder !== 'auto' || big === little) return orderOf(values, context);
  return big ? 'big' : 'little';
}

/** The layout that an earlier value names the order of. */
export function inOrder<L extends Layout>(name: string, make: (order: Order) => L): Field<ValuesOf<L>, 'inline'> {
  const big = inline(make('big'));
  let little: typeof big | undefined;
  return dynamic(big, (values) => (values[name] === 'little' ? (little ??= inline(make('little'))) : big));
}

/** Fields in the device's byte order, after a field that shows which one was taken. */
export function ordered<L extends Layout>(
  make: (order: Order) => L,
  read = ({ values, context }: Reader) => orderOf(values, context),
) {
  const byteOrder = implied({
    help: 'Not on the wire. Left out, it follows the option byteOrder.',
    choices: ORDERS,
    read,
    write: ({ values, context }) => orderOf(values, context),
  });
  return { byteOrder, ordered: inOrder('byteOrder', make) };
}

export function learnOrder<S extends Learnt>(
  state: S,
  { status, message, values }: Pick<Frame, 'status' | 'message' | 'values'>,
  slave?: number,
): S {
  const stated = message?.code === 'DA';
  if (status !== 'ok' || !(stated || message?.code === 'Ox')) return state;
  const route = routeOf(values, slave);
  const known = state.orders[route];
  const order = stated ? ((values.flags as string[]).includes(IS_LITTLE_ENDIAN) ? 'little' : 'big') : values.byteOrder;
  if ((known?.stated && !stated) || (known?.order === order && known?.stated === stated)) return state;
  const kept = Object.keys(state.orders).length < MOST_ROUTES ? state.orders : {};
  return { ...state, orders: { ...kept, [route]: { order, stated } } };
}
