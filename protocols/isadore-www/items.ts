// The composer's controls for what is inside an array. The values stay plain JSON, so nothing unknown is lost.
import { type FieldInfo, type FormField, parseNumber, quoted, type Values, type Writer } from '../kit/index.ts';
import { type Member, memberAt } from './members.ts';

export const isObject = (value: unknown): value is Values =>
  typeof value === 'object' && !!value && !Array.isArray(value);

const isNoNumber = ({ kind, orText }: Member, value: unknown) =>
  kind === 'number' && !orText && typeof value === 'string';

/** What a form's values mean: text in a number's place is that number, and a new item is an empty object. */
function meant(member: Member | undefined, value: unknown): unknown {
  if (member?.kind === 'number' && Number.isFinite(parseNumber(value))) return parseNumber(value);
  if (member?.item && Array.isArray(value)) return value.map((each) => meant(member.item, each ?? {}));
  if (!member?.members || !isObject(value)) return value;
  const entries = Object.entries(value).map(([key, each]) => [key, meant(memberAt(member, key, isObject(each)), each)]);
  return Object.fromEntries(entries);
}

/** Whether a decoded value would be changed or refused if it were typed in. It then needs `unchecked`. */
export function isIrregular(member: Member | undefined, value: unknown): boolean {
  if (!member) return false;
  if (typeof value === 'string') return isNoNumber(member, value) || meant(member, value) !== value;
  if (Array.isArray(value))
    return !!member.item && value.some((each) => each === null || isIrregular(member.item, each));
  if (!isObject(value)) return false;
  return Object.entries(value).some(([key, each]) => isIrregular(memberAt(member, key, isObject(each)), each));
}

/** The keys that an object has, and those that it could have. Of two spellings of one member, the first is offered. */
function keysOf({ members = {} }: Member, object: Values): string[] {
  const has = (key: string) => Object.hasOwn(object, key);
  const offered = Object.entries(members).filter(([key, { name, types }]) => {
    const spellings = Object.keys(members).filter((other) => members[other].name === name);
    const suits = !types || types.includes(String(object.type));
    return has(key) || (suits && key === spellings[0] && !spellings.some(has));
  });
  return [...new Set([...offered.map(([key]) => key), ...Object.keys(object)])];
}

function controlFor(writer: Writer, member: Member, value: unknown, path: FormField['path'], label: string): FormField {
  const key = path.at(-1);
  const info: FieldInfo = { kind: member.kind, help: member.help, optional: typeof key === 'string' };
  const control: FormField = { name: String(key), label, path, info, value: value ?? undefined };
  if (isNoNumber(member, value) && !writer.unchecked) writer.refuse(control, `must be a number, not ${quoted(value)}.`);
  if (!member.members || !isObject(value)) return control;
  control.fields = keysOf(member, value).flatMap((inner) => {
    const each = Object.hasOwn(value, inner) ? value[inner] : undefined;
    const known = memberAt(member, inner, isObject(each));
    // What has no control is sent as it is.
    if (!known || (!known.members && typeof each === 'object' && each !== null)) return [];
    const name = known === member.others ? `${known.label} ${inner}` : known.label;
    return controlFor(writer, known, each, [...path, inner], name);
  });
  return control;
}

/** Gives a list's control its items, and returns the array to send. */
export function writeItems(writer: Writer, control: FormField, member: Member, given: unknown[]): unknown[] {
  const items = writer.unchecked ? given : (meant(member, given) as unknown[]);
  const item = member.item!;
  control.value = items;
  control.fields = items.map((each, at) =>
    controlFor(writer, item, each, [...control.path, at], `${item.label} ${at}`),
  );
  return items;
}
