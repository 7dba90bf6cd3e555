// Fields that the user does not type: codes, lengths, counts, checksums and derived readings.
import { hexNumber, plural, printable } from '../bytes.ts';
import type { Checksum } from '../checksums/checksum.ts';
import { type Context, type Field, type FromValues, type Look, named, Node, type Slot, textOf } from '../field.ts';
import { opaque, peek, piecesOf, type Promised, promising } from '../pieces.ts';
import type { Reader } from '../reader.ts';
import type { FieldInfo, Values } from '../shapes.ts';
import type { IntegerField } from './integer.ts';
import { sureWires } from './wires.ts';

/** Sibling fields `from` to `to`, both included. */
export interface Span {
  from?: string;
  to?: string;
}

/** How a computed field depends on its siblings. The layout that holds it does the sums. */
export type Rule =
  | { kind: 'size' | 'count'; of: string; toWire(amount: number): number; fromWire(integer: number): number }
  | ({
      kind: 'span' | 'checksum';
      /** How many bits it checks. Undefined where that, and `compute`, depend on the values. */
      bits?: number;
      /** Undefined where there is nothing to check against. */
      compute(bytes: Uint8Array, from: number, to: number, values: Values, context: Context): number | undefined;
      verify(reader: Reader, node: Node, expected: number): void;
    } & Span);

export interface ComputedField extends Field<number, 'none'> {
  rule: Rule;
}

/** A field whose input, where there is one, overrides the number that its layout passes as `computed`. */
function computedField(field: IntegerField, rule: Rule, look?: Look['show']): ComputedField {
  const { wire } = field;
  const info: FieldInfo = { ...field.info, default: undefined, computed: true, hex: rule.kind === 'checksum' };
  const shown: Look = { info, show: look ?? field.look.show };
  const pieces: Promised = (slot) => {
    const binary = sureWires.get(wire.read);
    const known = binary && ('of' in rule || rule.bits !== undefined);
    return known ? [{ ...opaque(slot, wire.size, false), computed: { rule, binary } }] : undefined;
  };
  return promising(
    {
      mode: 'none',
      rule,
      size: wire.size,
      label: field.label,
      read(reader, slot) {
        const at = reader.pos;
        const raw = wire.read(reader, slot);
        if (raw !== undefined) reader.add(slot, shown, at, raw, raw).mask = wire.mask ?? 0;
        return raw;
      },
      write(writer, slot, input) {
        const { override, computed } = input as { override: unknown; computed: number };
        const control = writer.control(slot, info, override ?? computed);
        const raw = override === undefined ? computed : writer.attempt(control, () => field.toInteger(override));
        if (raw === undefined) return undefined;
        if (!Number.isInteger(raw))
          writer.refuse(control, `would be ${raw}: what it measures must be a whole number of units.`);
        else if (raw < wire.min || raw > wire.max) {
          writer.refuse(control, `would be ${raw}, but holds ${wire.min} to ${wire.max}. Shorten the data.`);
        } else writer.push(wire.write(raw, writer));
        return raw;
      },
      describe: (slot) => [named(slot, info)],
    },
    pieces,
  );
}

/** wire integer = amount / per + plus */
export interface Units {
  per?: number;
  plus?: number;
}

const amountRule = (kind: 'size' | 'count', of: string, { per = 1, plus = 0 }: Units): Rule => ({
  kind,
  of,
  toWire: (amount) => amount / per + plus,
  fromWire: (integer) => (integer - plus) * per,
});

/** The size in bytes of a later sibling, which is read within that size. */
export const sizeOf = (target: string, field: IntegerField, units: Units = {}) =>
  computedField(field, amountRule('size', target, units));

/** The number of items in a later sibling list. */
export const countOf = (target: string, field: IntegerField, units: Units = {}) =>
  computedField(field, amountRule('count', target, units));

/**
 * A length that the framer has already used, or that is only to be checked: a wrong one is malformed.
 * The span defaults to everything after this field.
 */
export function lengthOf(span: Span, field: IntegerField, { per = 1, plus = 0 }: Units = {}): ComputedField {
  return computedField(field, {
    kind: 'span',
    bits: 0,
    ...span,
    compute: (_, from, to) => (to - from) / per + plus,
    verify(reader, node, expected) {
      if (node.raw === expected) return;
      const size = plural((expected - plus) * per, 'byte');
      reader.malformed(`${node.slot.label} is ${node.raw}, but should be ${expected} for the ${size} present.`, node);
    },
  });
}

/**
 * A checksum over a span of its siblings, by default all those before it.
 * A function picks the algorithm frame by frame; undefined from it leaves the field unchecked.
 */
export function checksum(
  algorithm: Checksum | FromValues<Checksum | undefined>,
  field: IntegerField,
  span: Span = {},
): ComputedField {
  const pick = typeof algorithm === 'function' ? algorithm : () => algorithm;
  const width = field.wire.max.toString(16).length;
  const hex = (value: unknown) => hexNumber(value as number, width);
  const swapped = (value: number) => parseInt(hex(value).slice(2).match(/..?/g)!.reverse().join(''), 16);
  const rule: Rule = {
    kind: 'checksum',
    bits: typeof algorithm === 'function' ? undefined : algorithm.bits,
    ...span,
    compute:
      typeof algorithm === 'function'
        ? (bytes, from, to, values, context) => algorithm(values, context)?.compute(bytes, from, to)
        : (bytes, from, to) => algorithm.compute(bytes, from, to),
    verify(reader, node, expected) {
      if (node.raw === expected) {
        reader.checkedBits += pick(reader.values, reader.context)!.bits;
        node.checked = true;
        return;
      }
      const hint = swapped(expected) === node.raw ? ' It would be right with its bytes in the other order.' : '';
      node.text = `${hex(node.raw)} (wrong, expected ${hex(expected)})`;
      reader.badChecksum = true;
      reader.warn(`${node.slot.label} is ${hex(node.raw)}, expected ${hex(expected)}.${hint}`, node);
    },
  };
  return computedField(field, rule, (node) => `${hex(node.raw)} (${node.checked ? 'correct' : 'not checked'})`);
}

/** An integer that is always the same, such as a message's code. If it differs, the frame is some other message. */
export function constant(field: IntegerField, integer: number): Field<never, 'none'> {
  const { wire } = field;
  const info: FieldInfo = { ...field.info, readOnly: true, default: field.fromInteger(integer) };
  const look: Look = { info, show: field.look.show };
  const pieces: Promised = (slot, options) => {
    const direct = piecesOf(field, slot, options)?.[0].direct;
    if (!direct || info.quiet === false) return undefined;
    const holds = (bytes: Uint8Array, at: number) => peek(direct, bytes, at) === integer;
    return [{ ...opaque(slot, wire.size, false), direct: { ...direct, look, toValue: Number }, holds }];
  };
  return promising(
    {
      mode: 'none',
      size: wire.size,
      label: field.label,
      read(reader, slot) {
        const at = reader.pos;
        const raw = wire.read(reader, slot);
        if (raw === undefined) return void (reader.mismatch = true);
        const node = reader.add(slot, look, at, raw, raw);
        node.mask = wire.mask ?? 0;
        if (raw !== integer) reader.reject(`${slot.label} is ${textOf(node)}, but must be ${info.default}.`, node);
        return undefined;
      },
      write: (writer) => void writer.push(wire.write(integer, writer)),
      describe: (slot) => [named(slot, info)],
    },
    pieces,
  );
}

/** The message's code in a frame's header: a constant, or an ordinary field in a message that has no code. */
export const codeField = (field: IntegerField, code: number | string | undefined): Field =>
  code === undefined ? field : constant(field, Number(code));

export interface DerivedSpec {
  label?: string;
  help?: string;
  unit?: string;
  /** Default: `number` where there is a unit, else `text`. */
  kind?: 'number' | 'text';
  decimals?: number;
  /** The earlier sibling at which its bytes begin. Default: the one just before it. */
  from?: string;
  /** The earlier sibling with which its bytes end. Default: the one just before it. */
  to?: string;
  /** Shows it in the one-line summary. */
  inSummary?: boolean;
}

/** A reading worked out from the fields before it, for the tree, filters and plots. Undefined shows nothing. */
export function derived(
  compute: FromValues<number | string | undefined>,
  spec: DerivedSpec = {},
): Field<never, 'none'> {
  const { unit, help, decimals, kind = unit ? 'number' : 'text' } = spec;
  const info: FieldInfo = { kind, unit, help, readOnly: true, quiet: !spec.inSummary };
  const look: Look = {
    info,
    show: ({ value }) =>
      typeof value === 'string'
        ? printable(value)
        : `${decimals === undefined ? value : value?.toFixed(decimals)}${unit ? ` ${unit}` : ''}`,
  };
  const pieces: Promised = (slot) => [opaque(slot, 0, !info.quiet)];
  return promising(
    {
      mode: 'none',
      size: 0,
      label: spec.label,
      read(reader, slot: Slot) {
        const value = compute(reader.values, reader.context);
        if (value === undefined) return undefined;
        const first = spec.from ? reader.nodes.findLast((node) => node.slot.name === spec.from) : reader.nodes.at(-1);
        const at = first?.at ?? reader.pos;
        const last = spec.to ? reader.nodes.findLast((node) => node.slot.name === spec.to) : undefined;
        const end = last ? last.at + last.size : reader.pos;
        reader.nodes.push(new Node(slot, look, at, end - at, undefined, value));
        return undefined;
      },
      write: () => undefined,
      describe: (slot) => [named(slot, info)],
    },
    pieces,
  );
}

/**
 * A rule across the fields before it. `problem` returns a sentence where the rule is broken: composing then refuses,
 * and decoding remarks on it, or calls the frame malformed if `strict`.
 */
export function rule(problem: FromValues<string | undefined | false>, { strict = false } = {}): Field<never, 'none'> {
  const pieces: Promised = () => (strict ? undefined : []);
  return promising(
    {
      mode: 'none',
      size: 0,
      read(reader) {
        const sentence = !reader.partial && problem(reader.values, reader.context);
        if (!sentence) return undefined;
        reader.unchecked = true;
        return void (strict ? reader.malformed(sentence) : reader.warn(sentence));
      },
      write(writer) {
        const sentence = writer.errors.length === 0 && !writer.unchecked && problem(writer.values, writer.context);
        if (sentence) writer.errors.push(sentence);
        return undefined;
      },
      describe: () => [],
    },
    pieces,
  );
}

/** A remark on a decoded frame that never stops it from being composed. */
export function remark(sentence: FromValues<string | undefined | false>): Field<never, 'none'> {
  const pieces: Promised = () => [];
  return promising(
    {
      ...rule(() => undefined),
      read(reader) {
        const said = !reader.partial && sentence(reader.values, reader.context);
        return said ? void reader.warn(said) : undefined;
      },
    },
    pieces,
  );
}
