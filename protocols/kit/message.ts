import type { Context, Layout, ValuesOf } from './field.ts';
import type { Frame } from './frame.ts';
import type { Options, Role, Values } from './shapes.ts';

export type Code = number | string;

/** What sending a message can do, where that depends on its values. */
export interface Hazard<V = Values> {
  says: string;
  /** The options under which alone it exists. Unlike `when`, this also holds for a frame that cannot be read. */
  onlyWith?: Options;
  when?(values: V & Values, context: Context): unknown;
}

export interface MessageSpec<V = Values> {
  /** Left out where both sides send it. */
  from?: Role;
  help?: string;
  /** What answers it, the usual reply first. An empty list is a request that only errors answer. */
  reply?: Message | Message[];
  /** A reply that nothing in its bytes identifies: it is considered only while its request waits. */
  needsRequest?: boolean;
  /** A reply after which more replies to the same request may come. */
  keepsOpen?: boolean;
  /** The options under which alone it exists, as a message of one dialect does. */
  onlyWith?: Options;
  /** Tells it from other messages of the same code, where its layout alone does not. */
  when?(content: Uint8Array, context: Context): boolean;
  /** What sending it can do. The user is asked first. */
  hazard?: string | Hazard<V> | Hazard<V>[];
  /** Words before the list of its fields in the row's summary, such as "Request:". */
  lead?: string;
  /** Replaces the list of its fields as the row's summary. Called for sound frames. */
  summary?(values: V & Values, frame: Frame): string;
}

export interface Message<V = unknown> extends Omit<MessageSpec, 'reply' | 'hazard'> {
  name: string;
  code: Code | undefined;
  body: Layout;
  /** Undefined where no answer is expected. */
  replies: Message[] | undefined;
  hazards: Hazard[];
  isFallback: boolean;
  /** Only carries the type of its values. */
  valueType?: V;
}

/** One message: a row of the spec's table. A message without a code is tried on every frame. */
export function message<L extends Layout>(
  name: string,
  code: Code | undefined,
  body: L,
  spec: MessageSpec<ValuesOf<L>> = {},
): Message<ValuesOf<L>> {
  const {
    from,
    help,
    reply,
    needsRequest,
    keepsOpen,
    onlyWith,
    when,
    hazard = [],
    lead,
    summary,
  } = spec as MessageSpec;
  const hazards = typeof hazard === 'string' ? [{ says: hazard }] : [hazard].flat();
  const replies = reply && [reply].flat();
  // Every key is always there: objects of one shape are much quicker to read, and each frame reads several.
  return {
    name,
    code,
    body,
    from,
    help,
    replies,
    needsRequest,
    keepsOpen,
    onlyWith,
    when,
    hazards,
    lead,
    summary,
    isFallback: false,
  };
}

/** What a frame is when no message claims it, such as "Unknown command". */
export function fallback<L extends Layout>(
  name: string,
  body: L,
  spec?: MessageSpec<ValuesOf<L>>,
): Message<ValuesOf<L>> {
  return Object.assign(message(name, undefined, body, spec), { isFallback: true });
}

/** The setting that a message needs and these options lack, as `name=value`. */
export function missingOption({ onlyWith }: { onlyWith?: Options }, options: Options): string | undefined {
  for (const name in onlyWith) if (options[name] !== onlyWith[name]) return `${name}=${onlyWith[name]}`;
  return undefined;
}
