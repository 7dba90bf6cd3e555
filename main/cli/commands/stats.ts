import type { Command } from 'commander';
import { examples } from '../help.ts';
import { addInputFlags } from '../input-flags.ts';
import { addProtocolFlags } from '../protocol-flags.ts';

export function statsCommand(program: Command): void {
  const command = program
    .command('stats')
    .summary('Count messages, errors and response times')
    .description('Count messages, errors, response times and requests that got no reply')
    .argument('<FILE>', 'a pcap, pcapng, log or raw file, or - for standard input');
  addInputFlags(addProtocolFlags(command))
    .option('--json', 'one JSON object, with the throughput over time')
    .addHelpText('after', examples('stats bench.pcapng', 'stats engine.log -p jetcat --json'))
    .action(async (file, flags) => (await import('../stats.ts')).stats(file, flags));
}
