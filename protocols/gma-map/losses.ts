import { shorten } from '../kit/bytes.ts';
import { nameOf } from './model.ts';
import type { MapObject, UnknownRecord } from './model.ts';

/** One kind of thing that a conversion dropped or changed, and everywhere it did so. */
export interface Loss {
  field: string;
  message: string;
  places: { object: string; line: number; detail?: string }[];
}

export class Losses {
  private readonly kinds = new Map<string, Loss>();

  add(object: MapObject | UnknownRecord, field: string, message: string, detail?: string): void {
    const key = `${field}\n${message}`;
    const loss = this.kinds.get(key) ?? { field: shorten(field, 60), message, places: [] };
    this.kinds.set(key, loss);
    loss.places.push({ object: nameOf(object), line: object.line, detail });
  }

  get list(): Loss[] {
    return [...this.kinds.values()];
  }
}

/** `RECT 3fa9 (line 12), POLY 77 (line 40) and 3 more` */
export function describePlaces(places: Loss['places'], most: number): string {
  const shown = places
    .slice(0, most)
    .map(({ object, line, detail }) => `${object} (line ${line}${detail ? `, ${detail}` : ''})`);
  return shown.join(', ') + (places.length > most ? ` and ${places.length - most} more` : '');
}
