import type { Command } from 'commander';
import { examples } from '../help.ts';
import { dirOption } from '../input-flags.ts';
import { addProtocolFlags } from '../protocol-flags.ts';

export const VALUES_HELP = `
Values are in their units, or by name. What is left out takes its default. A list is 1,2,3 or JSON, and
steps.0.red=100 reaches inside one. A value for a length or checksum overrides it, and unchecked=true
allows values outside the spec's ranges.`;

export function encodeCommand(program: Command): void {
  const command = program
    .command('encode')
    .description('Print a frame as hex')
    .argument('[MESSAGE]', 'its name (see: buslens protocols ID)')
    .argument('[NAME=VALUE...]', 'its fields');
  addProtocolFlags(command)
    .option('--stdin', 'read {dir, message, values} as JSON Lines; a reply may rely on an earlier request')
    .addOption(dirOption('the direction of a message that both sides send (default: tx)'))
    .addHelpText(
      'after',
      `${VALUES_HELP}\n${examples('encode -p modbus-rtu "Read Holding Registers" unit=1 start=0 quantity=2')}`,
    )
    .action(async (message, values, flags) => (await import('../encode.ts')).printEncoded(message, values, flags));
}
