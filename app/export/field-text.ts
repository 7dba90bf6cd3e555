// A protocol's declarations in words, for `buslens protocols` and the reference pages.
import { type FieldInfo, hexNumber, type Link, type MessageInfo, type NamedField } from '../../protocols/kit/index.ts';
import { formatLine, lineSettings } from '../ports/settings.ts';

function lengthText({ min = 0, max }: FieldInfo, noun: string): string {
  if (max === undefined) return min > 0 ? `at least ${min} ${noun}` : '';
  return `${min === max ? max : min > 0 ? `${min} to ${max}` : `up to ${max}`} ${noun}`;
}

/** What a field takes: `0 to 100 %`, `1 Start, 0 Stop`, `text, up to 16 characters`. */
export function valuesText(info: FieldInfo): string {
  const { kind, names, min, max, unit, step } = info;
  if (info.computed) return 'computed';
  if (info.readOnly)
    return info.default === undefined ? ['shown only', unit].filter(Boolean).join(', in ') : `always ${info.default}`;
  const listed = names
    ?.map(({ name, raw }) => `${info.hex || kind === 'flags' ? hexNumber(raw) : raw} ${name}`)
    .join(', ');
  const range = `${min === undefined ? 'number' : `${min} to ${max}`}${unit ? ` ${unit}` : ''}`;
  const parts = {
    number: [
      info.enumerated ? '' : range,
      step && step !== 1 ? `in steps of ${Number(step.toPrecision(4))}` : '',
      listed,
    ],
    flags: [`any of: ${listed}`],
    boolean: ['true or false'],
    text: info.choices ? [`one of: ${info.choices.join(', ')}`] : ['text', lengthText(info, 'characters')],
    bytes: ['hex', lengthText(info, 'bytes')],
    list: ['list', lengthText(info, 'items')],
    group: ['group'],
  }[kind];
  return parts.filter(Boolean).join(', ');
}

/** What else there is to say of a field: when it applies, its default and its help. */
export function notesText({ when, optional, default: value, readOnly, help, kind }: FieldInfo): string {
  const shown =
    !readOnly && !optional && kind !== 'list' && kind !== 'flags' && value !== undefined && value !== '' && value !== 0;
  const notes = [when && `When ${when}.`, optional && 'Optional.', shown && `Default ${value}.`, help];
  return notes.filter(Boolean).join(' ');
}

/** Fields in order, each with its depth. A list's item and a group's members come after it, one deeper. */
export function outline(fields: NamedField[], depth = 0): { field: NamedField; depth: number }[] {
  return fields.flatMap((field) => {
    const item = field.item as NamedField | undefined;
    const inner = item ? (item.kind === 'group' ? item.fields : [item]) : field.kind === 'group' ? field.fields : [];
    return [{ field, depth }, ...outline(inner ?? [], depth + 1)];
  });
}

export function messageText({ from, code, replies, onlyWith = {} }: MessageInfo): string {
  const way = from === undefined ? 'either way' : from === 'host' ? 'host to device' : 'device to host';
  const coded = code === undefined ? '' : `code ${typeof code === 'number' ? hexNumber(code) : code}`;
  const needs = Object.entries(onlyWith).map(([name, value]) => `only with ${name}=${value}`);
  return [way, coded, ...needs, replies.length > 0 && `answered by ${replies.join(' or ')}`].filter(Boolean).join(', ');
}

export function linkText({ serial, tcpPort, udpPort, hid, usb }: Link): string {
  const line = serial && `serial ${formatLine(lineSettings({}, { serial }))}`;
  return [line, tcpPort && `TCP ${tcpPort}`, udpPort && `UDP ${udpPort}`, hid && 'USB HID', usb && 'USB']
    .filter(Boolean)
    .join(', ');
}
