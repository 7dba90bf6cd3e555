// The flags of every command that reads a capture, a log or raw bytes.
import { type Command, Option } from 'commander';
import type { Dir } from '../../protocols/kit/link.ts';

export interface InputFlags {
  format?: string;
  conversation?: string;
  swap?: boolean;
  dir?: Dir;
  hex?: string;
}

export const dirOption = (help: string): Option => new Option('--dir <tx|rx>', help).choices(['tx', 'rx']);

export const addInputFlags = (command: Command): Command =>
  command
    .option('--format <ID>', 'read the input as this format, such as raw or xxd (default: recognised by content)')
    .option('--conversation <ID>', 'which conversation of a packet capture to read: its number, its id, or all')
    .option('--swap', 'exchange tx and rx');
