import type { Command } from 'commander';

export function protocolsCommand(program: Command): void {
  program
    .command('protocols')
    .description("List the protocols, or one protocol's options, messages and fields")
    .argument('[ID]', 'a protocol')
    .option('--json', 'print JSON')
    .action(async (id, flags) => (await import('../protocols.ts')).listProtocols(id, flags));
}
