import type { Command } from 'commander';
import { addInputFlags } from '../input-flags.ts';
import { addProtocolFlags } from '../protocol-flags.ts';
import { addFilterFlag } from '../row-flags.ts';

function checksumCommand(program: Command): void {
  const command = program
    .command('checksum')
    .description('Find the checksum of some frames: its algorithm, byte order, place and the bytes covered')
    .argument('<FILE>', 'frames, one a line, in hex or as text; a log; with -p any capture; or - for standard input');
  addInputFlags(addFilterFlag(addProtocolFlags(command)))
    .option('--json', 'an array of findings, best first; empty when none fits')
    .addHelpText(
      'after',
      `
Examples:
  buslens checksum frames.txt
  buslens checksum bench.pcapng -p modbus-rtu -Y 'status == bad-checksum'`,
    )
    .action(async (file, flags) => (await import('../checksum.ts')).checksum(file, flags));
}

export function analyzeCommands(program: Command): void {
  checksumCommand(program);
}
