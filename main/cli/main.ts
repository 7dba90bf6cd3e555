import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { printable } from '../../protocols/kit/bytes.ts';
import { messageOf, UsageError } from '../../protocols/kit/errors.ts';
import { decodeCommand } from './commands/decode.ts';
import { commands } from './commands/index.ts';
import { withHelpStyle } from './help.ts';

function fail(error: unknown): never {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  const text = process.env.BUSLENS_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error);
  process.stderr.write(`buslens: ${text.split('\n').map(printable).join('\n')}\n`);
  process.exit(error instanceof UsageError ? 2 : 1);
}

// A reader that has had enough (`| head`) is no failure. A command that must tidy up first takes it as a hang-up.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  error.code === 'EPIPE' ? process.emit('SIGHUP') || process.exit(0) : fail(error),
);
process.on('uncaughtException', fail);

const program = withHelpStyle(new Command('buslens'))
  .description('Sniff, dissect, compose and replay the frames of serial, USB, HID and network devices.')
  .version(version, '-V, --version', 'print the version')
  .enablePositionalOptions()
  .exitOverride();
// Scripts call decode over and over, so it does not wait for the other commands' flags.
for (const declare of process.argv[2] === 'decode' ? [decodeCommand] : commands) declare(program);
program.parseAsync().catch(fail);
