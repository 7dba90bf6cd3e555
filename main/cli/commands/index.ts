// Each file here declares one command's flags and help. Its action imports the work, so start-up stays light.
import type { Command } from 'commander';

export const commands: ((program: Command) => void)[] = [
  // In the order of --help.
];
