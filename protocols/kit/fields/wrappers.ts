// Small changes to how a field of any type is filled in or shown.
import type { Context, Field, Mode, Node } from '../field.ts';
import type { Values } from '../shapes.ts';

/**
 * A field that follows the user's other values when it is left out, even those of later fields: a bit that says
 * whether an address is present, for instance. Undefined from `infer` leaves the field's own default.
 */
export const inferred = <T>(field: Field<T, 'value'>, infer: (given: Values) => unknown): Field<T, 'value'> => ({
  ...field,
  write: (writer, slot, input) => field.write(writer, slot, input ?? infer(writer.scope.given)),
});

/** A field whose text may depend on the context, such as an id whose name came earlier. Undefined leaves it as it is. */
export const retold = <T>(
  field: Field<T, 'value'>,
  say: (node: Node, context: Context) => string | undefined,
): Field<T, 'value'> => ({
  ...field,
  read(reader, slot) {
    const index = reader.nodes.length;
    const value = field.read(reader, slot);
    const node = reader.nodes.at(index);
    if (node) node.text = say(node, reader.context) ?? node.text;
    return value;
  },
});

/**
 * A field of variable size leaves room for the fixed fields after it. This one claims no such room, so where the data
 * ends early it is the one that is reported missing.
 */
export const unreserved = <T, M extends Mode>(field: Field<T, M>): Field<T, M> => ({ ...field, size: undefined });
