import type { Command } from 'commander';
import { addPluginFlag } from '../protocol-flags.ts';

export function protocolsCommand(program: Command): void {
  addPluginFlag(program.command('protocols'))
    .summary("List the protocols, or one's options, messages and fields")
    .description("List the protocols, or one protocol's options, messages and fields")
    .argument('[ID]', 'a protocol')
    .option('--json', 'print JSON')
    .action(async (id, flags) => (await import('../protocols.ts')).listProtocols(id, flags));
}
