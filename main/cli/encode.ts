import { createInterface } from 'node:readline';
import {
  bytesOf,
  compose,
  Conversation,
  type Dir,
  dissect,
  encode,
  messageOf,
  toHex,
} from '../../protocols/kit/index.ts';
import { UsageError, type Values } from '../../protocols/kit/index.ts';
import { parseAssignments } from './assignments.ts';
import { chooseProtocol } from './choose-protocol.ts';
import { print } from './output.ts';
import type { ProtocolFlags } from './protocol-flags.ts';

function parseLine(line: string): { dir?: Dir; message: string; values?: Values } {
  let request;
  try {
    request = JSON.parse(line);
  } catch {
    throw new UsageError('This is not JSON. Give one object a line: {"dir": "tx", "message": "...", "values": {}}');
  }
  const { dir = undefined, message, values = {} } = request ?? {};
  if (typeof message !== 'string') throw new UsageError('"message" must be the name of a message.');
  if (dir !== undefined && dir !== 'tx' && dir !== 'rx') throw new UsageError('"dir" must be tx or rx.');
  if (typeof values !== 'object' || Array.isArray(values)) throw new UsageError('"values" must be an object.');
  return { dir, message, values: values ?? {} };
}

/** The lines are one conversation, so each frame is decoded in its turn: a later one may depend on it. */
async function encodeLines(conversation: Conversation): Promise<void> {
  let number = 0;
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
    number++;
    if (line.trim() === '') continue;
    try {
      const { dir, message, values } = parseLine(line.trim());
      const composed = compose(conversation, message, values, { dir });
      const bytes = bytesOf(composed);
      // On a tap everything is rx, but the message still says who sent it.
      const { from } = composed.message;
      dissect(conversation, from ? (from === 'host' ? 'tx' : 'rx') : composed.dir, bytes);
      await print(`${toHex(bytes)}\n`);
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`Line ${number}: ${messageOf(error)}`) : error;
    }
  }
}

export async function printEncoded(
  message: string | undefined,
  assignments: string[],
  flags: ProtocolFlags & { stdin?: boolean; dir?: Dir },
): Promise<void> {
  const { protocol, options } = await chooseProtocol(flags);
  const conversation = new Conversation(protocol, options);
  if (flags.stdin && message !== undefined) throw new UsageError('Give a MESSAGE or --stdin, not both.');
  if (flags.stdin) return encodeLines(conversation);
  if (message === undefined) throw new UsageError(`Name a MESSAGE. See: buslens protocols ${protocol.id}`);
  await print(`${toHex(encode(conversation, message, parseAssignments(assignments), { dir: flags.dir }))}\n`);
}
