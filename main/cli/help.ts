// How --help and commander's own errors look, for every command.
import type { Command } from 'commander';
import { tell } from './output.ts';

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  buslens ${line}`).join('\n')}`;

const QUOTES = ' Put quotes around a value with spaces, as in --hex "01 03".';

function outputError(text: string): void {
  const sentence = text.trimEnd().replace(/^error: (.)/, (_, first: string) => first.toUpperCase());
  tell(`buslens: ${sentence}${sentence.startsWith('Too many arguments') ? QUOTES : ''}`);
}

/** Call it before commands are added, since they copy these settings. */
export const withHelpStyle = (program: Command): Command =>
  program
    .helpOption('-h, --help', 'show this help')
    .showHelpAfterError('(add --help to see the usage)')
    .configureOutput({ outputError })
    .configureHelp({ subcommandTerm: (command) => command.name() });
