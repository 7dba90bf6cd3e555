// "Filter on this value": the expression for a line of a row's tree.
import { type Frame, hexNumber, type Protocol, toHex, type TreeField } from '../../protocols/kit/index.ts';
import { compileFilter } from './compile.ts';
import { fieldsOf, filterName, type NamedValue } from './fields.ts';
import { FilterError, literal, quote } from './parse.ts';

/** Of a longer value only the start is used, which keeps the expression readable and within its limit. */
const MOST_BYTES = 256;

const hexWord = (hex: string) => hex.replaceAll(' ', ':') || '""';

/** The ways to say it, the most readable first. The same name may be another kind of field in another message. */
function* spellings(name: string, { infos }: NamedValue, { value, raw, text }: TreeField): Generator<string> {
  for (const { kind, names } of infos) {
    const named = kind === 'number' && names?.find((each) => each.raw === raw || each.raw === value);
    if (named) yield `${name} == ${literal(named.name)}`;
  }
  if (typeof value === 'number') {
    if (infos.every(({ kind }) => kind === 'boolean')) yield `${name} == ${value !== 0}`;
    const hex = infos.some((info) => info.hex || info.kind === 'flags') && value === raw;
    yield `${name} == ${hex ? hexNumber(value) : value}`;
  } else if (value !== undefined) {
    const isHex = infos.some(({ kind }) => kind === 'bytes') && /^([\dA-F]{2}( |$))*$/.test(value.slice(0, 300));
    const start = value.slice(0, 3 * MOST_BYTES - 1);
    const how = start === value ? '==' : 'contains';
    if (isHex) yield `${name} ${how} ${hexWord(start)}`;
    yield `${name} ${how} ${/^-?\d+$/.test(start) && !infos.some(({ kind }) => kind === 'text') ? start : quote(start)}`;
  }
  if (text !== '' && text.length <= MOST_BYTES) yield `${name} == ${quote(text)}`;
  // A group has no value of its own to ask for.
  if (value === undefined) yield name;
}

/** An expression that this frame passes. A line that is no declared field, such as noise, is asked for by its bytes. */
export function filterForField(protocol: Protocol, frame: Frame, field: TreeField): string {
  const name = filterName(protocol, field.name);
  const declared = fieldsOf(protocol).get(name);
  const passes = (expression: string) => {
    try {
      return compileFilter(expression, protocol)!(frame);
    } catch (error) {
      if (error instanceof FilterError) return false;
      throw error;
    }
  };
  if (declared) for (const expression of spellings(name, declared, field)) if (passes(expression)) return expression;

  const { wire } = frame;
  const bytes = wire.subarray(field.at, field.at + Math.min(field.size, MOST_BYTES));
  if (bytes.length === 0) return declared && passes(name) ? name : `size == ${wire.length}`;
  const at = field.name === 'frameEnd' ? field.at - wire.length : field.at;
  return `bytes[${at}:${bytes.length}] == ${hexWord(toHex(bytes))}`;
}
