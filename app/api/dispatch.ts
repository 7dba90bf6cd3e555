import { z } from 'zod';
import { messageOf } from '../../protocols/kit/errors.ts';
import { type ApiHandlers, parts } from './index.ts';
import type { Part } from './method.ts';
import { pack, unpack } from './wire.ts';

const callSchema = z.object({
  type: z.literal('call'),
  id: z.int(),
  part: z.string(),
  method: z.string(),
  argument: z.unknown().optional(),
});

type AnyHandlers = Record<string, Record<string, (argument: never) => unknown>>;

/** Runs one packed call and packs its result or error. Rejects only when the bytes are no call at all. */
export async function dispatch(handlers: ApiHandlers, bytes: Uint8Array): Promise<Uint8Array> {
  const call = callSchema.parse(unpack(bytes));
  try {
    return pack({ type: 'result', id: call.id, value: await run(handlers, call) });
  } catch (error) {
    return pack({ type: 'error', id: call.id, text: messageOf(error) });
  }
}

function run(handlers: AnyHandlers, { part, method, argument }: z.output<typeof callSchema>): unknown {
  const known: Record<string, Part> = parts;
  if (!Object.hasOwn(known, part) || !Object.hasOwn(known[part], method)) {
    throw new Error(`The API has no method ${part}.${method}.`);
  }
  const checked = known[part][method].schema.safeParse(argument);
  if (!checked.success) {
    const [{ path, message }] = checked.error.issues;
    throw new Error(`Bad ${path.join('.') || 'argument'} for ${part}.${method}: ${message}`);
  }
  return handlers[part][method](checked.data as never);
}
