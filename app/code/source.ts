// What plugins and scripts, the user's own TypeScript, have in common.

export const MAX_SOURCE = 1 << 20;

/** What went wrong in a file, and where. */
export interface Fault {
  file: string;
  /** From 1. */
  line?: number;
  message: string;
}

/** A text to start from. */
export interface Sample {
  name: string;
  /** Its first comment. */
  title: string;
  text: string;
}

/** `oven.ts:12: heat is not defined` */
export const faultText = ({ file, line, message }: Fault): string =>
  `${file.split(/[\\/]/).at(-1)}${line ? `:${line}` : ''}: ${message}`;
