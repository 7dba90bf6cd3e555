// Writes format 20, one record a piece.
import { isObject, isZero, points } from './field-types.ts';
import type { AnyValues, FieldType, Schema } from './field-types.ts';
import type { Losses } from './losses.ts';
import { FIRST_JSON_VERSION, objectsOf, SCHEMAS } from './model.ts';
import type { MapDocument, MapObject } from './model.ts';
import { noteChangedSizes } from './write-sizes.ts';

const INDENT = '    ';

/** One point a line, since the Go reader gives up on lines over 64 KiB. */
function writePoints(flat: readonly unknown[]): string {
  let text = '[';
  for (let i = 0; i < flat.length; i += 2) text += `${i ? ',' : ''}\n        {"X": ${flat[i]}, "Y": ${flat[i + 1]}}`;
  return `${text}\n    ]`;
}

class JsonWriter {
  constructor(
    private readonly map: MapDocument,
    private readonly losses: Losses,
  ) {}

  record(object: MapObject): string {
    return `«${object.type}» ${this.fields(object, object, SCHEMAS[object.type], '', '')}\n`;
  }

  private fields(owner: MapObject, values: AnyValues, schema: Schema, path: string, indent: string): string {
    const inner = indent + INDENT;
    const extra = this.map.syntax === 'json' ? values.extra : undefined;
    let text = '';
    for (const name in schema) {
      const value = values[name];
      if (isZero(value) || extra?.has(name)) continue;
      text += `${text && ','}\n${inner}"${name}": ${this.value(owner, value, schema[name], path + name, inner)}`;
    }
    for (const [name, value] of values.extra ?? []) {
      if (extra) text += `${text && ','}\n${inner}${JSON.stringify(name)}: ${JSON.stringify(value)}`;
      else this.losses.add(owner, path + name, 'is dropped: format 20 has no such field here');
    }
    return `{${text}\n${indent}}`;
  }

  private value(owner: MapObject, value: unknown, type: FieldType<unknown>, path: string, indent: string): string {
    if (typeof value === 'number') {
      if (!type.whole || Number.isInteger(value)) return String(value);
      const rounded = Math.sign(value) * Math.round(Math.abs(value));
      this.losses.add(owner, path, 'is rounded: format 20 takes a whole number', `${value} to ${rounded}`);
      return String(rounded);
    }
    const { nested } = type;
    if (nested && isObject(value)) return this.fields(owner, value, nested, `${path}.`, indent);
    if (!Array.isArray(value)) return JSON.stringify(value);
    if (nested) return `[${value.map((item) => this.value(owner, item, type, path, indent)).join(', ')}]`;
    return type === points ? writePoints(value) : JSON.stringify(value);
  }
}

export function* writeJson(map: MapDocument, losses: Losses): Generator<string> {
  const writer = new JsonWriter(map, losses);
  yield `__MAPPER__:${FIRST_JSON_VERSION}\n`;
  yield writer.record(map.meta);
  for (const object of objectsOf(map)) yield writer.record(object);
  for (const creature of map.creatures) noteChangedSizes(creature, map.version, FIRST_JSON_VERSION, losses);
  for (const record of map.unknown) {
    if (record.body) yield `${record.name} ${record.body}\n`;
    else losses.add(record, 'record', 'is dropped: format 20 has no such type');
  }
  yield '«__EOF__»\n';
}
