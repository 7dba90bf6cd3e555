import type { Command } from 'commander';
import { addInputFlags, dirOption } from '../input-flags.ts';
import { addProtocolFlags } from '../protocol-flags.ts';
import { addFieldsFlag, addFilterFlag } from '../row-flags.ts';

export function convertCommand(program: Command): void {
  const command = program
    .command('convert')
    .description('Convert a capture or log to another format')
    .argument('<IN>', 'any file that decode reads, or - for standard input')
    .argument('<OUT>', 'its extension names the format');
  addProtocolFlags(command)
    .option('--wireshark', 'write each frame as its own packet, so that Wireshark can read it')
    .addOption(dirOption('the direction of bytes that state none (default: rx, holding both sides)'));
  addFieldsFlag(addFilterFlag(addInputFlags(command)))
    .addHelpText(
      'after',
      `
Formats:
  .pcapng   every read, with the protocol, comments and marks
  .log      the text log: one read a line (also .txt)
  .jsonl    one row a line, as decode --json prints it
  .csv      one row a line, with the columns of --fields
  .bin      the bytes alone
With -Y, only the rows that match are written, each as one read.`,
    )
    .action(async (input, output, flags) => (await import('../convert.ts')).convert(input, output, flags));
}
