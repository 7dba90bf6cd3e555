import { z } from 'zod';
import type { FormField } from '../../protocols/kit/shapes.ts';
import { takes } from './method.ts';
import { tab } from './tabs.ts';

export interface Preview {
  message: string;
  form: FormField[];
  /** Undefined while there are errors. */
  hex?: string;
  errors: string[];
  hazards: string[];
}

const draft = z.object({ tab, message: z.string().max(200), values: z.record(z.string(), z.unknown()) });

export const composerApi = {
  preview: takes(draft).returns<Preview>(),
  /** Gives the hazards that held the frame back, because it was not `confirmed`; none if it was sent. */
  send: takes(draft.extend({ confirmed: z.boolean().optional() })).returns<string[]>(),
};
