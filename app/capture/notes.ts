import type { Dir } from '../../protocols/kit/link.ts';
import type { Annotation } from '../formats/format.ts';
import { firstIndex } from './column.ts';

export type Note = Pick<Annotation, 'comment' | 'marked'>;

/** Where a row's bytes are, among all those in its direction. */
export interface Span {
  dir: Dir;
  offset: number;
  size: number;
}

/** The user's comments and marks. A row has those that are anchored to any of its bytes. */
export class Notes {
  private sorted: Record<Dir, Annotation[]> = { tx: [], rx: [] };
  private source: readonly Annotation[] = [];
  private taken = 0;

  constructor(annotations: readonly Annotation[] = []) {
    this.load(annotations);
  }

  /** Starts again from a file's list, to which its reader may still be adding. */
  load(annotations: readonly Annotation[]): void {
    [this.sorted, this.source, this.taken] = [{ tx: [], rx: [] }, annotations, 0];
  }

  all(): Annotation[] {
    return [...this.of('tx'), ...this.of('rx')];
  }

  on(dir: Dir, offset: number, size: number): Note | undefined {
    const list = this.of(dir);
    if (list.length === 0) return undefined;
    const held = list.slice(placeOf(list, offset), placeOf(list, offset + size));
    if (held.length === 0) return undefined;
    const comment = held.flatMap((note) => note.comment ?? []).join('\n') || undefined;
    return { comment, marked: held.some((note) => note.marked) || undefined };
  }

  /** What `change` leaves out stays as it is, and at its byte. An empty comment is none. */
  change({ dir, offset, size }: Span, { comment, marked }: Note): void {
    const list = this.of(dir);
    const from = placeOf(list, offset);
    const held = list.slice(from, placeOf(list, offset + size));
    const notes = (held.length > 0 ? held : [{ dir, offset }]).map((old: Annotation, i) => ({
      ...old,
      comment: comment === undefined ? old.comment : (i === 0 && comment) || undefined,
      marked: marked === undefined ? old.marked : (marked && (i === 0 || old.marked)) || undefined,
    }));
    list.splice(from, held.length, ...notes.filter((note) => note.comment ?? note.marked));
  }

  private of(dir: Dir): Annotation[] {
    for (; this.taken < this.source.length; this.taken++) {
      const note = this.source[this.taken];
      const list = this.sorted[note.dir];
      list.splice(placeOf(list, note.offset + 1), 0, note);
    }
    return this.sorted[dir];
  }
}

const placeOf = (list: Annotation[], offset: number) => firstIndex(list.length, (i) => list[i].offset >= offset);
