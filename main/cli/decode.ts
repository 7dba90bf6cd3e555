import { Notes } from '../../app/capture/notes.ts';
import { Conversation, Dissector } from '../../protocols/kit/index.ts';
import { protocolOfInput } from './choose-protocol.ts';
import type { InputFlags } from './input-flags.ts';
import { openInput } from './open-input.ts';
import type { ProtocolFlags } from './protocol-flags.ts';
import type { RowFlags } from './row-flags.ts';
import { RowPrinter } from './row-printer.ts';

export async function decode(file: string | undefined, flags: InputFlags & ProtocolFlags & RowFlags): Promise<void> {
  const opened = await openInput(file, flags);
  const { protocol, options } = await protocolOfInput(flags, opened);
  const { info, batches, annotations } = opened;
  const printer = new RowPrinter(protocol, flags, new Notes(annotations));
  const dissector = new Dissector(new Conversation(protocol, options, info.directed), printer.add);
  for await (const reads of batches) {
    dissector.pushAll(reads);
    await printer.flush();
  }
  dissector.flush();
  await printer.end();
}
