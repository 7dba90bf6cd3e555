// Other readings of a field's bytes, for the tree and for filters.
import { type Field, type Layout, type Mode, Node } from '../field.ts';
import { inline } from './struct.ts';

/**
 * A field that is typed as one value, but whose bytes are also shown as the fields of `layout`, beneath it:
 * `withParts(u16be(), { major: u8(), minor: u8() })`.
 */
export function withParts<T, M extends Mode>(field: Field<T, M>, layout: Layout): Field<T, M> {
  const parts = inline(layout);
  return {
    ...field,
    read(reader, slot) {
      const { pos: at, nodes, values, end } = reader;
      const before = nodes.length;
      const value = field.read(reader, slot);
      const after = reader.pos;
      if (reader.failed || nodes.length === before || after - at < (parts.size ?? 0)) return value;
      reader.pos = at;
      reader.end = after;
      reader.values = {};
      reader.nodes = nodes[before].children ??= [];
      parts.read(reader, slot);
      reader.pos = after;
      reader.end = end;
      reader.values = values;
      reader.nodes = nodes;
      return value;
    },
    describe(slot) {
      const [whole, ...others] = field.describe(slot);
      const shown = parts.describe(slot).map((part) => ({ ...part, readOnly: true }));
      return [{ ...whole, fields: [...(whole.fields ?? []), ...shown] }, ...others];
    },
  };
}

/** A field whose `value` in the tree, in filters and in plots is not the one that is typed. Its text stays as it is. */
export function valued<T>(
  field: Field<T, 'value'>,
  valueOf: (typed: T) => number | string | undefined,
): Field<T, 'value'> {
  return {
    ...field,
    read(reader, slot) {
      const typed = field.read(reader, slot);
      const value = typed === undefined ? undefined : valueOf(typed);
      if (value === undefined) return typed;
      const plain = reader.nodes.pop()!;
      const look = { info: plain.look.info, show: () => plain.look.show(plain) };
      const node = new Node(slot, look, plain.at, plain.size, plain.raw, value);
      node.problem = plain.problem;
      reader.nodes.push(node);
      return typed;
    },
  };
}
