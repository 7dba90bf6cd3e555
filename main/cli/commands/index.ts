// Each file here declares one command's flags and help. Its action imports the work, so start-up stays light.
import type { Command } from 'commander';
import { mapCommand } from './map.ts';
import { windowCommands } from './window.ts';

export const commands: ((program: Command) => void)[] = [
  // In the order of --help.
  windowCommands,
  mapCommand,
];
