// Formats 20 and later: «TYPE» and a JSON object, which runs up to the next line that starts with «.
import { shorten } from '../kit/bytes.ts';
import { messageOf } from '../kit/errors.ts';
import { assignJson, isObject, keepExtra, shallow } from './field-types.ts';
import * as model from './model.ts';
import type { MapDocument, MapObject, OnLines } from './model.ts';
import { BadValue, cite } from './problems.ts';

const RECORD_TYPE = /^«([^»\n]*)»/;

export function countLines(text: string, from: number, to: number): number {
  let lines = 0;
  for (let at = text.indexOf('\n', from); at >= 0 && at < to; at = text.indexOf('\n', at + 1)) lines++;
  return lines;
}

function hasFurtherFields(point: unknown): boolean {
  if (isObject(point))
    for (const key in point) if (key !== 'X' && key !== 'Y' && key !== 'x' && key !== 'y') return true;
  return false;
}

function addRecord(map: MapDocument, type: string, json: unknown, line: number): MapObject | undefined {
  const add = <T extends MapObject>(list: T[], object: T): T => {
    list.push(assignJson(object, model.SCHEMAS[object.type], json));
    return object;
  };
  if (type === 'CREATURE') return add(map.creatures, model.newCreature(line));
  if (type === 'IMG') return add(map.images, model.newImage(line));
  if (type === 'MAP') return add(map.references, model.newReference(line));
  if (type === '__META__') {
    map.meta = add([], { ...map.meta, line });
    // Readers fill this in from the header; it means nothing in a file.
    map.meta.extra?.delete('FileVersion');
    return map.meta;
  }
  if (!model.isElementType(type)) return undefined;
  const element = model.newElement(line);
  element.type = type;
  // The flat list of points has no room for further fields, so such a list is also kept as it came.
  if (isObject(json) && Array.isArray(json.Points) && json.Points.some(hasFurtherFields)) {
    keepExtra(element, 'Points', shallow(json.Points));
  }
  return add(map.elements, element);
}

function readRecord(map: MapDocument, record: string, line: number): MapObject | undefined {
  const [label, type] = RECORD_TYPE.exec(record) ?? [];
  if (!label) {
    map.problems.error(line, 'A record must start with its type between « and », as in «LINE».');
    return undefined;
  }
  // A file cut off inside the next « ends in a damaged character.
  const body = record.slice(label.length, record.endsWith('\n\ufffd') ? -1 : undefined);
  try {
    const object = addRecord(map, type.toUpperCase(), JSON.parse(body), line);
    if (object) return object;
    map.unknown.push({ type: 'unknown', line, name: label, body: body.trim() });
    map.problems.warn(line, `The record type ${cite(type)} is unknown. It is kept, but not drawn.`);
  } catch (error) {
    if (error instanceof BadValue) {
      map.problems.error(line, `${shorten(label)} ${error.message}. The record is not loaded.`);
    } else if (error instanceof SyntaxError) {
      const position = Number(/ at position (\d+)/.exec(error.message)?.[1] ?? 0);
      const cause = messageOf(error).replace(/( in JSON)? at position \d+.*|, (\.\.\.)?".* is not valid JSON/s, '');
      const visibleCause = cause.replace('\u00a0', 'U+00A0, a no-break space');
      const near = line + countLines(body, 0, Math.min(position, body.trimEnd().length));
      const place = near > line ? ` on line ${near}` : '';
      map.problems.error(
        line,
        `${shorten(label)} is not valid JSON${place}: ${visibleCause}. The record is not loaded.`,
      );
    } else throw error;
  }
  return undefined;
}

/** Reads the records in `text` from the offset `from`, which is the start of a line. Yields each record's offset. */
export function* readJson(text: string, from: number, map: MapDocument, onLines?: OnLines): Generator<number> {
  let line = 1 + countLines(text, 0, from);
  let lastLine = Math.max(1, line - 1);
  let ended = false;
  for (let at = from; at < text.length;) {
    yield at;
    const end = text.indexOf('\n«', at) + 1 || text.length;
    const record = text.slice(at, end);
    const lines = countLines(text, at, end);
    lastLine = line + lines - Number(record.endsWith('\n'));
    const endMarker = /^«__EOF__»/i.exec(record)?.[0];
    if (endMarker || !record.startsWith('«')) {
      const stray = record.slice(endMarker?.length).search(/\S/);
      const strayLine = line + countLines(record, 0, stray + (endMarker?.length ?? 0));
      if (stray >= 0 && endMarker) map.problems.warn(strayLine, 'The text after «__EOF__» is ignored.');
      else if (stray >= 0)
        map.problems.error(strayLine, 'This text is in no record. Records start with « in column 1.');
      ended ||= Boolean(endMarker);
    } else if (ended) {
      map.problems.error(line, 'This record is after «__EOF__», so it is not loaded. Move the marker to the end.');
    } else {
      const object = readRecord(map, record, line);
      if (object) onLines?.(object, line, lastLine);
    }
    line += lines;
    at = end;
  }
  if (!ended) map.problems.warn(lastLine, 'The end marker «__EOF__» is missing: the file may be truncated.');
}
