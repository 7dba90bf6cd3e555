// What the commands do to the sign, for the simulator and the view.
import type { Frame, Values } from '../kit/index.ts';
import { type Lamps, obey, reported, UNLIT } from '../busylight/lamps.ts';
import { columnsOf } from './font.ts';
import { WIDTH } from './pictures.ts';
import { SIGN } from './replies.ts';
import { bytesOfString, piecesOf } from './strings.ts';

export interface Sign {
  /** From the left. Bit 0 is the top row. */
  columns: number[];
  cursor: number;
  font: number;
  lamps: Lamps;
  /** The text that is scrolling. */
  scrolling?: string;
}

const BLANK = Array<number>(WIDTH).fill(0);
export const NEW_SIGN: Sign = { columns: BLANK, cursor: 0, font: 0, lamps: UNLIT };

function draw(sign: Sign, image: number[], merge: unknown): Sign {
  const columns = sign.columns.map((old, x) => {
    const drawn = image[x - sign.cursor];
    return drawn === undefined ? old : drawn | (merge === 'Merge' ? old : 0);
  });
  return { ...sign, columns, cursor: sign.cursor + image.length, scrolling: undefined };
}

function write(sign: Sign, text: string, merge: unknown): Sign {
  const bytes = bytesOfString(text);
  return piecesOf(bytes, 0, bytes.length, sign.font).reduce((now, piece) => {
    const { at, end, font } = piece;
    if (!piece.word)
      return draw(
        now,
        [...bytes.subarray(at, end)].flatMap((byte) => columnsOf(byte, font)),
        merge,
      );
    const moves: Record<string, number> = { move: piece.amount - now.cursor, left: -piece.amount, right: piece.amount };
    return { ...now, font, cursor: Math.max(0, now.cursor + (moves[piece.word] ?? 0)) };
  }, sign);
}

function display(sign: Sign, { text, merge, align }: Values): Sign {
  const { cursor } = sign;
  const width = write({ ...sign, cursor: 0 }, text as string, merge).cursor - 1;
  const starts: Record<string, number> = {
    Left: 0,
    Right: WIDTH - width,
    Centre: (WIDTH - width) / 2,
    'Centre of later firmware': (WIDTH - width) / 2,
    'End at the cursor': cursor - width,
    'Centre between cursor and right edge': (cursor + WIDTH - width) / 2,
    'Centre between left edge and cursor': (cursor - width) / 2,
  };
  return write({ ...sign, cursor: Math.max(0, Math.floor(starts[String(align)] ?? cursor)) }, text as string, merge);
}

/** The pixels that are lit in any colour. */
function litColumns(values: Values): number[] {
  const planes = [values.columns, values.green ?? [], values.blue ?? []] as number[][];
  const length = Math.max(...planes.map((plane) => plane.length));
  return Array.from({ length }, (_, x) => planes.reduce((lit, plane) => lit | (plane[x] ?? 0), 0));
}

/** A bar graph's colours go from the top row down. */
function barOf({ height, colours }: Values): number {
  if (!Array.isArray(colours)) return (0xff00 >> Math.min(8, height as number)) & 0xff;
  return colours.reduce<number>((lit, each, row) => (/off/i.test(each) ? lit : lit | (1 << row)), 0);
}

/** The sign after a sound frame of either side. */
export function after(sign: Sign, { message, values }: Frame): Sign {
  const cleared = { ...sign, columns: BLANK, cursor: 0, scrolling: undefined };
  const cursor = typeof values.position === 'number' ? values.position : sign.cursor;
  switch (message?.code) {
    case 'C':
      return cleared;
    case 'A':
      return { ...sign, font: values.font as number };
    case '@':
      return { ...sign, cursor };
    case 'I':
      return draw({ ...sign, cursor }, litColumns(values), values.merge);
    case 'H':
      return { ...sign, columns: [...sign.columns.slice(1), barOf(values)] };
    case 'T':
      return display(sign, values);
    case '<':
      return { ...write(cleared, values.text as string, 'Replace'), cursor: 0, scrolling: values.text as string };
    case 'reply Q':
      return { ...sign, columns: [...litColumns(values), ...BLANK].slice(0, WIDTH) };
    case 'reply L':
      return { ...sign, lamps: reported(values, SIGN) };
    default:
      // The one-byte header of later signs darkens the matrix too.
      return {
        ...(values.addressing === 'All off' ? cleared : sign),
        lamps: obey(sign.lamps, message?.code, values, SIGN),
      };
  }
}
