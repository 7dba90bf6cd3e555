import type { Field, FromValues, Layout } from '../field.ts';
import { inline } from './struct.ts';
import { dynamic, when } from './variants.ts';

/** A body that has a header only on some links. Lengths in the header measure the body. */
export function envelope(present: FromValues<unknown>, condition: string, header: Layout, body: Field): Field {
  const [bare, headed] = [inline({ body }), inline({ ...header, body })];
  const described = inline({ header: when(present, condition, inline(header)), body });
  return dynamic(described, (values, context) => (present(values, context) ? headed : bare));
}
