// The marks that the standard mapper puts on a token for each condition.
import { around, cross, ellipse, grown, paint, polygon, polyline } from './marks.ts';
import type { Box, Mark } from './marks.ts';

/** Corners as fractions of a box: x y x y. */
const OUTLINES = {
  down: [0, 0, 1, 0, 0.5, 1],
  up: [0, 1, 1, 1, 0.5, 0],
  diamond: [0.5, 0, 1, 0.5, 0.5, 1, 0, 0.5],
};
// prettier-ignore
const STROKES = {
  '-': [[0, 0.5, 1, 0.5]],
  '=': [[0, 0.42, 1, 0.42], [0, 0.58, 1, 0.58]],
  '|': [[0.5, 0, 0.5, 1]],
  '||': [[0.42, 0, 0.42, 1], [0.58, 0, 0.58, 1]],
  '/': [[0, 1, 1, 0]],
  '//': [[0, 0.86, 0.86, 0], [0.14, 1, 1, 0.14]],
  '+': [[0, 0.5, 1, 0.5], [0.5, 0, 0.5, 1]],
  '#': [[0, 0.36, 1, 0.36], [0, 0.64, 1, 0.64], [0.36, 0, 0.36, 1], [0.64, 0, 0.64, 1]],
};

type Shape = keyof typeof OUTLINES | keyof typeof STROKES | 'ring' | 'X';
/** With a side, the mark is a small solid one there. The empty colour stands for the creature's own. */
type StatusMark = [shape: Shape, color: string, style?: 'left' | 'right' | 'dashed'];

const STATUS_MARKS = new Map(
  Object.entries<StatusMark>({
    'ability drained': ['down', 'orange', 'left'],
    bleed: ['down', 'red', 'left'],
    blinded: ['//', 'black'],
    confused: ['=', 'orange'],
    cowering: ['=', 'brown'],
    dazed: ['=', 'purple'],
    dazzled: ['//', 'cyan'],
    deafened: ['diamond', 'black', 'left'],
    disabled: ['|', 'red'],
    dying: ['/', ''],
    'energy drained': ['down', 'black', 'right'],
    entangled: ['#', 'green'],
    exhausted: ['down', 'red'],
    fascinated: ['=', 'cyan'],
    fatigued: ['down', 'orange'],
    'flat-footed': ['ring', 'blue'],
    frightened: ['diamond', 'yellow'],
    grappled: ['+', 'orange'],
    helpless: ['=', 'gray'],
    incorporeal: ['ring', 'gray'],
    invisible: ['ring', 'black', 'dashed'],
    nauseated: ['up', 'green'],
    panicked: ['diamond', 'red'],
    paralyzed: ['=', 'black'],
    petrified: ['X', 'gray'],
    pinned: ['+', 'red'],
    poisoned: ['ring', 'green', 'right'],
    prone: ['-', 'blue'],
    shaken: ['diamond', 'brown'],
    sickened: ['up', 'brown'],
    stable: ['diamond', 'brown', 'right'],
    staggered: ['=', 'blue'],
    stunned: ['=', 'red'],
    unconscious: ['||', 'purple'],
  }),
);

const isOutline = (shape: Shape): shape is keyof typeof OUTLINES => shape in OUTLINES;

function pathOf(shape: Shape, box: Box): string {
  const place = (flat: number[]) =>
    flat.map((share, i) => (i % 2 ? box.y + share * box.height : box.x + share * box.width));
  if (shape === 'ring') return ellipse(box);
  if (shape === 'X') return cross(box);
  return isOutline(shape) ? polygon(place(OUTLINES[shape])) : STROKES[shape].map(place).map(polyline).join('');
}

/** Conditions that the mapper does not know have no mark. Marks of one shape are shifted so that all stay visible. */
export function statusMarks(conditions: Iterable<string>, token: Box, ownColor: string): Mark[] {
  const marks: Mark[] = [];
  const taken = new Map<string, number>();
  const width = Math.min(3, token.width / 12);
  for (const condition of conditions) {
    const [shape, color, style] = STATUS_MARKS.get(condition) ?? [];
    if (!shape) continue;
    const ink = paint(color || ownColor || 'black');
    const side = style === 'left' || style === 'right' ? style : undefined;
    const earlier = taken.get(side ?? shape) ?? 0;
    taken.set(side ?? shape, earlier + 1);
    // 0, 1, -1, 2, -2 ...
    const shift = Math.ceil(earlier / 2) * (earlier % 2 ? 1 : -1);
    if (side) {
      const radius = 1.7 * width;
      const x = side === 'left' ? token.x + radius : token.x + token.width - radius;
      const box = around(x, token.y + token.height / 2 + shift * 2.2 * radius, radius);
      marks.push({ kind: 'path', path: pathOf(shape, box), fill: ink });
    } else {
      const nested = shape === 'ring' || isOutline(shape);
      const box = nested
        ? grown(token, -earlier * width)
        : { ...token, x: token.x + shift * width, y: token.y + shift * width };
      const dash = style === 'dashed' ? [2 * width, 2 * width] : undefined;
      marks.push({ kind: 'path', path: pathOf(shape, box), stroke: ink, width, dash, join: 'round' });
    }
  }
  return marks;
}
