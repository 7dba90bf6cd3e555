// The quick way through a sound frame. In a layout with at most one field of variable size, every field lies at a known
// distance from the start or the end. Its constants, lengths and checksums can then be checked in place, and filters and
// summaries can read single fields, without making values or a tree. Any other frame is decoded in full.
import { type Context, Node, slotFor } from '../field.ts';
import type { Rule } from '../fields/computed.ts';
import type { Decoded, Frame } from '../frame.ts';
import { type Binary, type Direct, peek, type Piece, piecesOf } from '../pieces.ts';
import type { Carried, Protocol } from '../protocol.ts';
import type { Options } from '../shapes.ts';
import { LONGEST_SUMMARY, SHOWN_ITEMS } from '../summary.ts';
import { type TextBuffer, utf8 } from '../text-buffer.ts';
import { crashed, decodeAs } from './decode.ts';

const NO_VALUES = {};
const COMMA = utf8(', ');

const flatRule = (rule: Rule) => ({
  counts: rule.kind === 'count',
  toWire: 'of' in rule ? rule.toWire : undefined,
  compute: 'of' in rule ? undefined : rule.compute,
  bits: 'of' in rule ? 0 : rule.bits!,
});
type FlatRule = ReturnType<typeof flatRule>;

/** A piece and where it lies, if the variable piece is empty. */
class Placed {
  readonly holds: Piece['holds'];
  readonly computed: Piece['computed'];
  /** The integer to check, against `constant` or `rule`. These are copies of one shape, which is quicker to read. */
  readonly binary: Binary | undefined;
  readonly constant: number;
  readonly rule: FlatRule | undefined;
  readonly direct: Piece['direct'];
  readonly show: Piece['show'];
  readonly each: number;
  readonly end: number;
  /** 1 where the variable piece lies before its end. */
  readonly endShifts: number;
  first: Placed = this;
  last: Placed = this;

  constructor(
    piece: Piece,
    readonly start: number,
    /** 1 where the variable piece lies before its start. */
    readonly startShifts: number,
  ) {
    ({ holds: this.holds, computed: this.computed, direct: this.direct, each: this.each = 0 } = piece);
    const binary = piece.computed?.binary ?? (piece.constant === undefined ? undefined : piece.direct);
    this.binary = binary && { size: binary.size, little: binary.little, signed: binary.signed };
    this.constant = piece.constant ?? 0;
    this.rule = piece.computed && flatRule(piece.computed.rule);
    this.show = piece.show;
    this.end = start + (piece.size ?? 0);
    this.endShifts = piece.size === undefined ? 1 : startShifts;
  }

  from(extra: number): number {
    return this.start + this.startShifts * extra;
  }

  to(extra: number): number {
    return this.end + this.endShifts * extra;
  }
}

function nodeAt(direct: Direct, bytes: Uint8Array, at: number): Node {
  const integer = peek(direct, bytes, at);
  const raw = integer < 0 ? integer + 256 ** direct.size : integer;
  return new Node(direct.slot, direct.look, at, direct.size, raw, direct.bare ? integer : direct.toValue(integer));
}

function writeValue(out: TextBuffer, direct: Direct, bytes: Uint8Array, at: number): void {
  if (direct.bare) out.integer(peek(direct, bytes, at));
  else out.text(direct.look.show(nodeAt(direct, bytes, at)));
}

export class Plan {
  /** The bytes of all but the variable piece. */
  private readonly fixed: number;
  private readonly variable: Placed | undefined;
  private readonly checked: Placed[];
  /** By name. Null where a node of that name cannot be read directly. */
  private readonly fields = new Map<string, Placed[] | null>();
  /** A filter asks for the same name on every frame. */
  private askedName = '';
  private askedPlaces: Placed[] | null | undefined = undefined;
  /** Each field of the summary, with the text before it. Undefined where that needs the tree. */
  private readonly shown: { before: Uint8Array; placed: Placed }[] | undefined;

  /** Undefined for a layout that has no quick way. */
  static of(protocol: Protocol, carried: Carried, options: Options): Plan | undefined {
    const pieces = piecesOf(protocol.layoutOf(carried), slotFor('frame'), options);
    return pieces && pieces.filter(({ size }) => size === undefined).length <= 1
      ? new Plan(protocol, carried, pieces)
      : undefined;
  }

  private constructor(
    private readonly protocol: Protocol,
    private readonly carried: Carried,
    pieces: Piece[],
  ) {
    const places = new Map<Piece | undefined, Placed>();
    let last: Placed | undefined;
    for (const piece of pieces) {
      const placed = (last = new Placed(piece, last?.end ?? 0, last?.endShifts ?? 0));
      places.set(piece, placed);
      if (piece.size === undefined) this.variable = placed;
      for (const name of piece.names) {
        const known = this.fields.get(name);
        const readable =
          known !== null &&
          piece.direct?.slot.name === name &&
          piece.names.indexOf(name) === piece.names.lastIndexOf(name);
        this.fields.set(name, readable ? [...(known ?? []), placed] : null);
      }
    }
    this.fixed = last?.end ?? 0;
    this.checked = [...places.values()].filter(({ holds, binary }) => holds || binary);
    for (const placed of this.checked) {
      placed.first = places.get(placed.computed?.first) ?? placed;
      placed.last = places.get(placed.computed?.last) ?? placed;
    }

    const { lead, summary } = carried.message;
    const shown = pieces.filter(({ inSummary }) => inSummary);
    if (summary || shown.some(({ direct, show }) => !direct && !show) || (lead && shown.length === 0)) return;
    const opening = lead ? `${lead} ` : '';
    this.shown = shown.map((piece, i) => ({
      before: utf8(`${i > 0 ? ', ' : opening}${piece.slot.label} `),
      placed: places.get(piece)!,
    }));
  }

  /** The bits of checksum that are right, if the frame is sound and fits exactly; else -1. */
  check(bytes: Uint8Array, context: Context): number {
    const { variable, checked } = this;
    const extra = bytes.length - this.fixed;
    if (variable ? extra < 0 || (variable.each > 1 && extra % variable.each !== 0) : extra !== 0) return -1;
    let bits = 0;
    for (let i = 0; i < checked.length; i++) {
      const placed = checked[i];
      const at = placed.from(extra);
      const { holds, rule } = placed;
      if (holds && !holds(bytes, at, placed.to(extra) - at, context)) return -1;
      if (!placed.binary) continue;
      let expected: number | undefined = placed.constant;
      if (rule) {
        const from = placed.first.from(extra);
        const to = placed.last.to(extra);
        if (rule.compute) expected = rule.compute(bytes, from, to, NO_VALUES, context);
        else expected = rule.toWire!(rule.counts ? (to - from) / placed.first.each : to - from);
        bits += rule.bits;
      }
      if (peek(placed.binary, bytes, at) !== expected) return -1;
    }
    return bits;
  }

  /** The fields of a frame that `check` has passed. */
  decode(frame: Frame): Decoded {
    const { wire, content, context, cut } = frame;
    try {
      return decodeAs(this.protocol, this.carried, wire, content, context, cut).decoded!;
    } catch (error) {
      Object.assign(frame, { status: 'malformed', error, plan: undefined });
      return crashed(wire, context, cut, error).decoded!;
    }
  }

  /** Whether `test` holds for any field of that name. Undefined where that needs the tree. */
  some(bytes: Uint8Array, name: string, test: (node: Node) => boolean): boolean | undefined {
    if (name !== this.askedName) [this.askedName, this.askedPlaces] = [name, this.fields.get(name)];
    const places = this.askedPlaces;
    if (!places) return places === null ? undefined : false;
    const extra = bytes.length - this.fixed;
    for (let i = 0; i < places.length; i++) {
      const direct = places[i].direct!;
      for (let at = places[i].from(extra), end = places[i].to(extra); at < end; at += direct.size) {
        if (test(nodeAt(direct, bytes, at))) return true;
      }
    }
    return false;
  }

  /** Adds what `summaryOf` would say. Adds nothing and returns false where that needs the tree. */
  writeSummary(bytes: Uint8Array, context: Context, out: TextBuffer): boolean {
    const { shown } = this;
    if (!shown) return false;
    const extra = bytes.length - this.fixed;
    const start = out.size;
    for (let i = 0; i < shown.length; i++) {
      const { before, placed } = shown[i];
      const at = placed.from(extra);
      out.add(before);
      if (placed.show) out.text(placed.show(bytes, at, placed.to(extra) - at, context));
      else if (placed.each === 0) writeValue(out, placed.direct!, bytes, at);
      else this.writeList(out, placed.direct!, bytes, at, (placed.to(extra) - at) / placed.each);
    }
    if (out.size - start < LONGEST_SUMMARY) return true;
    out.size = start;
    return false;
  }

  private writeList(out: TextBuffer, item: Direct, bytes: Uint8Array, at: number, count: number): void {
    if (count === 0) return out.text('none');
    out.byte(0x5b);
    for (let i = 0; i < count && i < SHOWN_ITEMS; i++) {
      if (i > 0) out.add(COMMA);
      writeValue(out, item, bytes, at + i * item.size);
    }
    if (count > SHOWN_ITEMS) out.text(` … ${count} in all`);
    out.byte(0x5d);
  }
}

const plans = new WeakMap<Protocol, Map<string, (Plan | null | undefined)[]>>();

/** The plans of a protocol's messages under these options, by index: undefined until first needed, null if there is none. */
export function planTable(protocol: Protocol, options: Options): (Plan | null | undefined)[] {
  const tables = plans.get(protocol) ?? new Map();
  const key = JSON.stringify(options);
  plans.set(protocol, tables);
  if (!tables.has(key)) tables.set(key, Array(protocol.messages.length).fill(undefined));
  return tables.get(key);
}
