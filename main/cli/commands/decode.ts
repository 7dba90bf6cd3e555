import type { Command } from 'commander';
import { examples } from '../help.ts';
import { addInputFlags, dirOption } from '../input-flags.ts';
import { addProtocolFlags } from '../protocol-flags.ts';
import { addRowFlags } from '../row-flags.ts';

export function decodeCommand(program: Command): void {
  const command = program
    .command('decode')
    .description('Print the rows of a capture, a log or raw bytes')
    .argument('[FILE]', 'a pcap, pcapng, log or raw file, or - for standard input');
  addProtocolFlags(command)
    .option('--hex <BYTES>', 'decode these bytes instead of a file')
    .addOption(dirOption('the direction of bytes that state none (default: rx, holding both sides)'));
  addRowFlags(addInputFlags(command))
    .addHelpText(
      'after',
      examples(
        'decode -p modbus-rtu --hex "01 03 00 00 00 01 84 0A" --tree',
        "decode bench.pcapng -Y 'status != ok'",
        'decode engine.log -p jetcat --csv --fields time,egt',
      ),
    )
    .action(async (file, flags) => (await import('../decode.ts')).decode(file, flags));
}
