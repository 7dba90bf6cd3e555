import type { z } from 'zod';

/** One call of the API: the schema that its argument must pass, and the type of its result. */
export interface Method<Schema extends z.ZodType = z.ZodType, Result = unknown> {
  schema: Schema;
  /** Never set; it only carries the type. */
  result?: Result;
}

export type Part = Record<string, Method>;

/** `rename: takes(z.object({ name: z.string() })).returns<void>()` */
export const takes = <Schema extends z.ZodType>(schema: Schema) => ({
  returns: <Result>(): Method<Schema, Result> => ({ schema }),
});

type ResultOf<M> = M extends Method<z.ZodType, infer Result> ? Result : never;

/** A part as the page calls it. */
export type Calls<P extends Part> = {
  [Name in keyof P]: (argument: z.input<P[Name]['schema']>) => Promise<ResultOf<P[Name]>>;
};

/** A part as the service implements it. */
export type Handlers<P extends Part> = {
  [Name in keyof P]: (argument: z.output<P[Name]['schema']>) => ResultOf<P[Name]> | Promise<ResultOf<P[Name]>>;
};
