import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import {
  bytesOf,
  compose,
  Conversation,
  type Dir,
  dissect,
  encode,
  fromHex,
  messageOf,
  STATUSES,
  toHex,
  UsageError,
  type Values,
} from '../../protocols/kit/index.ts';
import { TextStream } from '../../protocols/kit/text-encoding.ts';
import { parseAssignments } from './assignments.ts';
import { chooseProtocol } from './choose-protocol.ts';
import { print, tell } from './output.ts';
import type { ProtocolFlags } from './protocol-flags.ts';

/** A line of standard input. A row of `decode --json` is one. */
type Line = Partial<Record<'dir' | 'message' | 'values' | 'status' | 'hex', unknown>>;

function parseLine(text: string): Line {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    throw new UsageError('This is not JSON. Give one object a line: {"dir": "tx", "message": "...", "values": {}}');
  }
}

/** The lines are one conversation, so each frame is decoded in its turn: a later one may depend on it. */
function encodeLine(conversation: Conversation, { dir, message, values }: Line): Uint8Array {
  if (typeof message !== 'string') throw new UsageError('"message" must be the name of a message.');
  if (dir !== undefined && dir !== 'tx' && dir !== 'rx') throw new UsageError('"dir" must be tx or rx.');
  if (typeof (values ?? {}) !== 'object' || Array.isArray(values)) throw new UsageError('"values" must be an object.');
  const composed = compose(conversation, message, (values ?? {}) as Values, { dir });
  const bytes = bytesOf(composed);
  // On a tap everything is rx, but the message still says who sent it.
  const { from } = composed.message;
  dissect(conversation, from ? (from === 'host' ? 'tx' : 'rx') : composed.dir, bytes);
  return bytes;
}

/** Standard input as text, in whichever encoding the shell or an editor wrote it. */
async function* inputText(): AsyncGenerator<string> {
  const stream = new TextStream();
  for await (const chunk of process.stdin) yield stream.push(chunk);
  yield stream.end();
}

async function encodeLines(conversation: Conversation, dir: Dir | undefined): Promise<void> {
  let number = 0;
  for await (const text of createInterface({ input: Readable.from(inputText()), crlfDelay: Infinity })) {
    number++;
    if (text.trim() === '') continue;
    let line: Line = {};
    try {
      line = parseLine(text.trim());
      await print(`${toHex(encodeLine(conversation, { dir, ...line }))}\n`);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      // No values build noise or a broken frame again, but a decoded row brings its bytes along.
      const faulty = STATUSES.some((status) => status !== 'ok' && status === line.status);
      if (!faulty || typeof line.hex !== 'string') throw new UsageError(`Line ${number}: ${messageOf(error)}`);
      tell(`warning: Line ${number} is ${line.status}, so its bytes are given as they were.`);
      await print(`${toHex(fromHex(line.hex))}\n`);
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
  if (flags.stdin) return encodeLines(conversation, flags.dir);
  if (message === undefined) throw new UsageError(`Name a MESSAGE. See: buslens protocols ${protocol.id}`);
  await print(`${toHex(encode(conversation, message, parseAssignments(assignments), { dir: flags.dir }))}\n`);
}
