// The quick way through a sound frame. In a layout with at most one field of variable size, every field lies at a known
// distance from the start or the end. Its constants, lengths and checksums can then be checked in place, and filters and
// summaries can read single fields, without making values or a tree. Any other frame is decoded in full.
import { type Context, Node, slotFor } from '../field.ts';
import type { Decoded, Frame } from '../frame.ts';
import { type Direct, peek, type Piece, piecesOf } from '../pieces.ts';
import type { Carried, Protocol } from '../protocol.ts';
import type { Options } from '../shapes.ts';
import { LONGEST_SUMMARY, SHOWN_ITEMS } from '../summary.ts';
import { Phrase, type TextBuffer } from '../text-buffer.ts';
import { crashed, decodeAs } from './decode.ts';
import { Checks, Placed } from './placed.ts';

/** Checks are kept for so many sizes of the variable piece. Those of a longer frame are worked out each time. */
const KEPT_SIZES = 1024;
const COMMA = new Phrase(', ');

function nodeAt(direct: Direct, bytes: Uint8Array, at: number): Node {
  const integer = peek(direct, bytes, at);
  const raw = integer < 0 ? integer + 256 ** direct.size : integer;
  return new Node(direct.slot, direct.look, at, direct.size, raw, direct.bare ? integer : direct.toValue(integer));
}

function someAt(placed: Placed, bytes: Uint8Array, extra: number, test: (node: Node) => boolean): boolean {
  const direct = placed.direct!;
  for (let at = placed.from(extra), end = placed.to(extra); at < end; at += direct.size) {
    const node = nodeAt(direct, bytes, at);
    if (placed.nodes) placed.nodes[bytes[at]] = node;
    if (test(node)) return true;
  }
  return false;
}

function writeValue(out: TextBuffer, direct: Direct, bytes: Uint8Array, at: number): void {
  if (direct.bare) out.integer(peek(direct, bytes, at));
  else out.text(direct.look.show(nodeAt(direct, bytes, at)));
}

export class Plan {
  /** The bytes of all but the variable piece. */
  private readonly fixed: number;
  private readonly stretches: boolean;
  private readonly places = new Map<Piece, Placed>();
  /** By the size of the variable piece. */
  private readonly checks: (Checks | null | undefined)[];
  /** By name. Null where a node of that name cannot be read directly. */
  private readonly fields = new Map<string, Placed[] | null>();
  /** A filter asks for the same name on every frame. */
  private askedName = '';
  private askedPlaces: Placed[] | null | undefined = undefined;
  /** Each field of the summary, with the text before it. Undefined where that needs the tree. */
  private readonly shown: { before: Phrase; placed: Placed }[] | undefined;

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
    const { places } = this;
    let last: Placed | undefined;
    for (const piece of pieces) {
      const placed = (last = new Placed(piece, last?.end ?? 0, last?.endShifts ?? 0));
      places.set(piece, placed);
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
    this.stretches = last?.endShifts === 1;
    this.checks = Array(this.stretches ? KEPT_SIZES : 1).fill(undefined);

    const { lead, summary } = carried.message;
    const shown = pieces.filter(({ inSummary }) => inSummary);
    if (summary || shown.some(({ direct, show }) => !direct && !show) || (lead && shown.length === 0)) return;
    const opening = lead ? `${lead} ` : '';
    this.shown = shown.map((piece, i) => ({
      before: new Phrase(`${i > 0 ? ', ' : opening}${piece.slot.label} `),
      placed: places.get(piece)!,
    }));
  }

  /** The bits of checksum that are right, if the frame is sound and fits exactly; else -1. */
  check(bytes: Uint8Array, context: Context, verified: boolean | undefined): number {
    const extra = bytes.length - this.fixed;
    if (extra < 0 || (extra > 0 && !this.stretches)) return -1;
    let checks = this.checks[extra];
    if (checks === undefined) checks = this.newChecks(extra, bytes, context);
    return checks === null ? -1 : checks.run(bytes, context, verified);
  }

  private newChecks(extra: number, bytes: Uint8Array, context: Context): Checks | null {
    const checks = Checks.of(this.places, extra, bytes, context);
    if (extra < this.checks.length) this.checks[extra] = checks;
    return checks;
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
    if (name !== this.askedName) this.askedPlaces = this.fields.get((this.askedName = name));
    const places = this.askedPlaces;
    if (!places) return places === null ? undefined : false;
    for (let i = 0; i < places.length; i++) {
      const placed = places[i];
      const known = placed.nodes?.[bytes[placed.start]];
      if (known ? test(known) : someAt(placed, bytes, bytes.length - this.fixed, test)) return true;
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
