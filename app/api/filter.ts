import { z } from 'zod';
import type { Completion } from '../filter/complete.ts';
import { takes } from './method.ts';
import { tab } from './tabs.ts';

/** What is wrong with an expression, and which of its characters are at fault. */
export interface FilterFault {
  message: string;
  at: number;
  size: number;
}

// The parser has a lower limit, and explains it.
const ofText = z.object({ tab, text: z.string().max(1 << 20) });

export const filterApi = {
  /** Filters the list. A blank expression shows every row; a bad one is refused and changes nothing. */
  set: takes(ofText).returns<void>(),
  /** Judges an expression that is being typed, and says what could come at the caret. */
  check: takes(ofText.extend({ caret: z.int().min(0) })).returns<Completion & { fault?: FilterFault }>(),
};
