// Readings in which some values mean "no measurement".
import { Node } from '../field.ts';
import type { IntegerField } from './integer.ts';

/** The same node with words in place of its number, so that plots and comparisons pass it over. */
export function withoutMeasurement({ slot, look, at, size, raw }: Node, words: string): Node {
  const node = new Node(slot, look, at, size, raw, words);
  node.text = words;
  return node;
}

/** A measurement whose named values are markers, such as "sensor fault", and never numbers. */
export function withMarkers<T>(field: IntegerField<T>): IntegerField<T> {
  return {
    ...field,
    read(reader, slot) {
      const value = field.read(reader, slot);
      if (typeof value === 'string') reader.nodes.push(withoutMeasurement(reader.nodes.pop()!, value));
      return value;
    },
  };
}
