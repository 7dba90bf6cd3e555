// Colours and lists of them. Nothing on the wire says whether a pixel has three bytes or four, except the length.
import { type ComputedField, type Field, group, type Leaf, lengthOf, list, type Look, named } from '../kit/index.ts';
import { fromHex, Node, plural, quoted, type Reader, slotFor, toHex, u16le, u8 } from '../kit/index.ts';
import { u16leAt, UsageError, writeWith } from '../kit/index.ts';

const CHANNELS = ['red', 'green', 'blue', 'white'].map((name) => slotFor(name));
const CHANNEL = u8().look;
const COLOR: Look = {
  info: { kind: 'text', formatted: true, default: '#000000', help: '#RRGGBB, or #RRGGBBWW with white.' },
  show: ({ value }) => value as string,
};

/** Reads so many channels, and writes as many as it is given. */
export function colorOf(width: 3 | 4, { rgbOnly = false } = {}): Leaf<string> {
  const { info } = COLOR;
  const syntax = rgbOnly ? /^(?:#|0x)?([\da-f]{6})$/i : /^(?:#|0x)?([\da-f]{6}|[\da-f]{8})$/i;
  return {
    mode: 'value',
    info,
    read(reader, slot) {
      if (!reader.need(width, slot)) return undefined;
      const { bytes, pos: at } = reader;
      const children: Node[] = [];
      let raw = 0;
      for (let i = 0; i < width; i++) {
        raw = raw * 256 + bytes[at + i];
        children.push(new Node(CHANNELS[i], CHANNEL, at + i, 1, bytes[at + i], bytes[at + i]));
      }
      const value = `#${toHex(bytes.subarray(at, (reader.pos += width)), '')}`;
      reader.add(slot, COLOR, at, raw, value).children = children;
      return value;
    },
    write: writeWith<string>(
      {},
      {
        info,
        parse(input) {
          const digits = syntax.exec(String(input).replace(/\s/g, ''))?.[1];
          if (digits) return `#${digits.toUpperCase()}`;
          throw new UsageError(`must be #RRGGBB${rgbOnly ? '' : ' or #RRGGBBWW'}, not ${quoted(input)}.`);
        },
        encode: (value) => fromHex(value.slice(1)),
      },
    ),
    describe: (slot) => [
      named(slot, { ...info, fields: CHANNELS.map((channel) => named(channel, { kind: 'number', readOnly: true })) }),
    ],
  };
}

const [rgb, rgbw] = [colorOf(3), colorOf(4)];

/** The colour that ends a payload. */
export const color: Leaf<string> = {
  ...rgb,
  read: (reader, slot) => (reader.left >= 4 ? rgbw : rgb).read(reader, slot),
};

type Pixel = string | { color: string };
const colorIn = (pixel: Pixel | undefined) => (typeof pixel === 'object' ? pixel.color : pixel);

/** A list whose colours all have three channels or all four. `choose` finds which, and may narrow the reader. */
function pixelList<T extends Pixel>(
  make: (color: Leaf<string>) => Field<T[], 'value'>,
  choose: (reader: Reader) => 3 | 4,
): Field<T[], 'value'> {
  const [narrow, wide] = [make(rgb), make(rgbw)];
  return {
    ...narrow,
    read: (reader, slot) => (choose(reader) === 3 ? narrow : wide).read(reader, slot),
    write(writer, slot, input) {
      const pixels = narrow.write(writer, slot, input);
      const widths = new Set(pixels?.flatMap((pixel) => colorIn(pixel)?.length ?? []));
      if (widths.size > 1) writer.errors.push(`${slot.name} must be all #RRGGBB or all #RRGGBBWW, not some of each.`);
      return pixels;
    },
  };
}

/** For a counted list whose entries have `extra` bytes besides their colour. */
const widthByCount = (extra: number) => (reader: Reader) => {
  const { count, left } = reader;
  const [asRgb, asRgbw] = [count * (3 + extra), count * (4 + extra)];
  if (left !== asRgb && left !== asRgbw && !reader.partial) {
    const size = `${asRgb} bytes as RGB or ${asRgbw} as RGBW`;
    reader.malformed(`A count of ${plural(count, 'pixel')} needs ${size}, but the packet has ${left}.`);
  }
  return count > 0 && left >= asRgbw ? 4 : 3;
};

export const pixels = pixelList(
  (each) =>
    list(each, {
      default: ['#000000'],
      itemLabel: (index, values) => `Pixel ${Number(values.start) + index}`,
      help: 'Colours as #RRGGBB or #RRGGBBWW.',
    }),
  widthByCount(0),
);

export const indexedPixels = pixelList(
  (each) => list(group({ index: u16le(), color: each }), { item: 'entry', default: [{ index: 0, color: '#000000' }] }),
  widthByCount(2),
);

/** Walks the runs as if a colour had this width: where they end, and whether they make up the total. */
function walkRuns({ bytes, pos, end }: Reader, width: number) {
  const total = u16leAt(bytes, pos - 2);
  let sum = 0;
  let at = pos;
  for (; at + width < end && bytes[at] !== 0; at += 1 + width) sum += bytes[at];
  const ending = at === end ? 2 : bytes[at] === 0 ? 1 : 0;
  return { end: ending > 0 ? at : end, fit: (sum === total && ending > 0 ? 4 : 0) + ending };
}

export const runs = pixelList(
  (each) =>
    list(group({ count: u8({ min: 1 }), color: each }), {
      default: [{ count: 60, color: '#000000' }],
    }),
  (reader) => {
    const [narrow, wide] = [walkRuns(reader, 3), walkRuns(reader, 4)];
    reader.end = (wide.fit > narrow.fit ? wide : narrow).end;
    return wide.fit > narrow.fit ? 4 : 3;
  },
);

export const totalOfRuns: ComputedField = {
  ...lengthOf({}, u16le({ label: 'Total pixel count' })),
  rule: {
    kind: 'span',
    from: 'runs',
    to: 'runs',
    compute: (_bytes, _from, _to, values) =>
      (values.runs as { count?: number }[]).reduce((total, { count = 0 }) => total + count, 0),
    verify(reader, node, expected) {
      if (node.raw === expected) return;
      reader.malformed(`Total pixel count is ${node.raw}, but the runs add up to ${expected}.`, node);
    },
  },
};

/** Pixels `from` up to `to` take one colour. */
export interface Stroke {
  from: number;
  to: number;
  color: string;
}

/** What the values of any pixel command paint. A whole strip ends at Infinity. */
export function strokesOf(values: {
  start?: number;
  end?: number;
  color?: string;
  pixels?: (string | { index: number; color: string })[];
  runs?: { count: number; color: string }[];
}): Stroke[] {
  let next = values.start ?? 0;
  if (values.color) return [{ from: next, to: values.end ?? Infinity, color: values.color }];
  if (values.runs) return values.runs.map((run) => ({ from: next, to: (next += run.count), color: run.color }));
  return (values.pixels ?? []).map((pixel) =>
    typeof pixel === 'string'
      ? { from: next, to: ++next, color: pixel }
      : { from: pixel.index, to: pixel.index + 1, color: pixel.color },
  );
}
