import { z } from 'zod';
import type { Match } from '../capture/find.ts';
import { EXPORT_FORMATS } from '../export/frames.ts';
import type { Saved } from './files.ts';
import { takes } from './method.ts';
import { tab } from './tabs.ts';

/** `wrapped` says that the search went past the end of the list and on from its other end. */
export type Found = (Match & { n: number; wrapped: boolean }) | 'nothing' | 'cancelled';

const n = z.int().min(1);
/** The listed rows from one number to another. */
const range = z.object({ first: n, last: n });
const fieldNames = z.array(z.string().max(200)).max(2000);
const sought = z.union([
  z.object({ kind: z.enum(['bytes', 'text']), text: z.string().max(10_000) }),
  z.object({ kind: z.enum(['error', 'mark']) }),
]);
const exported = z.object({
  tab,
  format: z.enum(EXPORT_FORMATS),
  rows: z.union([z.enum(['all', 'listed']), range]),
  /** Of a CSV, named as in filters. */
  columns: fieldNames.min(1).optional(),
});
export type ExportRequest = z.output<typeof exported>;

export const rowsApi = {
  /** The next listed row after `from` that matches. A new search cancels the one before. */
  find: takes(z.object({ tab, sought, from: n.optional(), backwards: z.boolean() })).returns<Found>(),
  mark: takes(z.object({ tab, rows: range, marked: z.boolean() })).returns<void>(),
  /** An empty comment removes it. */
  comment: takes(z.object({ tab, n, comment: z.string().max(10_000) })).returns<void>(),
  /** The fields that the list shows beside its own columns, named as in filters. */
  setColumns: takes(z.object({ tab, names: fieldNames.max(50) })).returns<void>(),
  export: takes(exported).returns<Saved>(),
};
