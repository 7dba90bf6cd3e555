import type { TreeField } from '../../protocols/kit/shapes.ts';

/** A field at its place in the tree. */
export interface Line {
  field: TreeField;
  /** The names from the root, such as `/registers/register#2`. The same field of another row has the same key. */
  key: string;
  depth: number;
  parent?: Line;
  /** From 1, among `siblings`. */
  place: number;
  siblings: number;
}

/** Every field, depth first. */
export function toLines(fields: TreeField[], parent?: Line, lines: Line[] = []): Line[] {
  const seen = new Map<string, number>();
  fields.forEach((field, i) => {
    const repeat = seen.get(field.name) ?? 0;
    seen.set(field.name, repeat + 1);
    const key = `${parent?.key ?? ''}/${field.name}${repeat > 0 ? `#${repeat}` : ''}`;
    const line = { field, key, depth: parent ? parent.depth + 1 : 0, parent, place: i + 1, siblings: fields.length };
    lines.push(line);
    if (field.fields) toLines(field.fields, line, lines);
  });
  return lines;
}

export const ancestors = (line?: Line): Line[] => (line?.parent ? [line.parent, ...ancestors(line.parent)] : []);

/** The innermost fields that hold a byte: one, or several bit fields. */
export function linesAt(lines: Line[], byte: number): Line[] {
  const holding = lines.filter(({ field }) => byte >= field.at && byte < field.at + field.size);
  const outer = new Set(holding.map((line) => line.parent));
  // The narrowest first, so that a derived reading over many bytes does not hide the byte's own field.
  return holding.filter((line) => !outer.has(line)).toSorted((a, b) => a.field.size - b.field.size);
}

/** The bits of the word that `line` is a bit field of, or is made of, each with the field that owns it. */
export function bitsOf(lines: Line[], { field }: Line): { digit: string; owner?: Line }[] {
  const sharing = lines.filter(({ field: other }) => other.bits && other.at === field.at && other.size === field.size);
  return Array.from(sharing[0]?.field.bits ?? '', (_, i) => {
    const owners = sharing.filter((line) => /[01]/.test(line.field.bits![i] ?? ''));
    const owner = owners.find((line) => line.field === field) ?? owners.at(-1);
    return { digit: (owner ?? sharing[0]).field.bits![i], owner };
  });
}
