// Map elements, as the mapper's Tk canvas draws them.
import { isDrawable } from '../model.ts';
import type { ElementType, MapElement } from '../model.ts';
import {
  around,
  cross,
  ellipse,
  grown,
  hatchedSquares,
  paint,
  PLACEHOLDER_COLOR,
  polygon,
  polyline,
  rectangle,
  round,
  union,
} from './marks.ts';
import type { Box, ImageSizes, Mark, PathMark, TextMark } from './marks.ts';
import { MAX_AREA_SQUARES, spellAim, spellRange, spellSquares, SQUARE } from './squares.ts';
import { fitted, label, linesOf, textBox, typeface } from './text.ts';

/** On and off lengths, in line widths. */
const DASHES = [undefined, [6, 4], [4, 4], [2, 4], [6, 4, 2, 4], [6, 4, 2, 4, 2, 4]];
const STIPPLES = new Map(Object.entries({ gray12: 0.125, gray25: 0.25, gray50: 0.5, gray75: 0.75 }));
const JOINS = ['bevel', 'miter', 'round'] as const;
// prettier-ignore
const ANCHORS = [[0.5, 0.5], [0.5, 0], [0.5, 1], [1, 0.5], [0, 0.5], [1, 0], [0, 0], [0, 1], [1, 1]] as const;
const ARROW = { neck: 15, barbs: 18, spread: 8 };
/** Tk's own limit. */
const MAX_SPLINE_STEPS = 100;
const MARKER_RADIUS = 10;

const allPoints = ({ X, Y, Points }: MapElement): number[] => [X, Y].concat(Points);

function cornerBox({ X, Y, Points: [x, y] }: MapElement): Box {
  return { x: Math.min(X, x), y: Math.min(Y, y), width: Math.abs(x - X), height: Math.abs(y - Y) };
}

function shape(element: MapElement, path: string, join: PathMark['join'], leastWidth = 1): PathMark {
  const width = Math.max(leastWidth, element.Width);
  const dash = DASHES[element.Dash]?.map((length) => length * Math.max(1, Math.round(width)));
  const stroke = width > 0 ? paint(element.Line) : undefined;
  return {
    kind: 'path',
    path,
    fill: paint(element.Fill),
    coverage: STIPPLES.get(element.Stipple),
    stroke,
    width,
    dash,
    join,
  };
}

/** The head on the point at index `tip`. Moves that end of `shaft` back into the head, so as not to blunt it. */
function arrowhead(flat: readonly number[], tip: number, width: number, shaft: number[]): string {
  const [x, y, step] = [flat[tip], flat[tip + 1], tip === 0 ? 2 : -2];
  let from = tip + step;
  while (flat[from] === x && flat[from + 1] === y) from += step;
  if (flat[from] === undefined) return '';
  const length = Math.hypot(x - flat[from], y - flat[from + 1]);
  const [cos, sin] = [(x - flat[from]) / length, (y - flat[from + 1]) / length];
  const at = (back: number, aside: number) => [x - back * cos - aside * sin, y - back * sin + aside * cos];
  const spread = ARROW.spread + width / 2;
  const shaftShare = width / 2 / spread;
  const end = at(shaftShare * ARROW.barbs + ((1 - shaftShare) * ARROW.neck) / 2, 0);
  for (let i = tip; i !== from; i += step) [shaft[i], shaft[i + 1]] = end;
  return polygon([x, y, ...at(ARROW.barbs, spread), ...at(ARROW.neck, 0), ...at(ARROW.barbs, -spread)]);
}

function line(element: MapElement): Mark[] {
  const flat = allPoints(element);
  const shaft = [...flat];
  const { width = 1, dash, fill: color } = shape(element, '', 'round');
  const tips = [[], [0], [flat.length - 2], [0, flat.length - 2]][element.Arrow] ?? [];
  const heads = tips.map((tip): Mark => ({ kind: 'path', path: arrowhead(flat, tip, width, shaft), fill: color }));
  return [{ kind: 'path', path: polyline(shaft), stroke: color, width, dash, join: 'round' }, ...heads];
}

function arc(element: MapElement): Mark[] {
  const { x, y, width, height } = cornerBox(element);
  const [rx, ry, extent] = [width / 2, height / 2, element.Extent % 360];
  if (extent === 0) return [];
  const at = (share: number): string => {
    const angle = ((element.Start + share * extent) * Math.PI) / 180;
    return `${round(x + rx + rx * Math.cos(angle))} ${round(y + ry - ry * Math.sin(angle))}`;
  };
  // In quarters, because rounding the ends of a longer piece would move its centre.
  const pieces = [0.25, 0.5, 0.75, 1].map(
    (share) => `A${round(rx)} ${round(ry)} 0 0 ${extent > 0 ? 0 : 1} ${at(share)}`,
  );
  const curve = `M${at(0)}${pieces.join('')}`;
  if (element.ArcMode === 1) return [{ ...shape(element, curve, 'bevel'), fill: undefined }];
  return [shape(element, element.ArcMode === 2 ? `${curve}Z` : `${curve}L${round(x + rx)} ${round(y + ry)}Z`, 'bevel')];
}

/** A closed quadratic B-spline in straight steps: from the middle of each edge to the next, pulled by the vertex. */
function splinePoints(flat: readonly number[], steps: number): number[] {
  const closed = flat.at(-2) === flat[0] && flat.at(-1) === flat[1];
  const count = flat.length - (closed ? 2 : 0);
  const curve: number[] = [];
  for (let vertex = 0; vertex < count; vertex += 2) {
    for (let step = 0; step < steps; step++) {
      const t = step / steps;
      for (const i of [vertex, vertex + 1]) {
        const [before, after] = [flat[(i + count - 2) % count], flat[(i + 2) % count]];
        curve.push(flat[i] + ((before - flat[i]) * (1 - t) ** 2 + (after - flat[i]) * t ** 2) / 2);
      }
    }
  }
  return curve;
}

function poly(element: MapElement): Mark[] {
  const flat = allPoints(element);
  const steps = Math.min(MAX_SPLINE_STEPS, Math.round(element.Spline));
  const outline = steps > 0 && flat.length >= 6 ? splinePoints(flat, steps) : flat;
  return [shape(element, polygon(outline), JOINS[element.Join] ?? JOINS[0])];
}

function spell(element: MapElement): Mark[] {
  const { column, row } = spellAim(element);
  const {
    X,
    Y,
    Points: [aimX, aimY],
  } = element;
  const r = MARKER_RADIUS;
  const origin = polyline([X - r, Y, X + r, Y]) + polyline([X, Y - r, X, Y + r]);
  const aim = ellipse(around(aimX, aimY, r)) + cross(around(aimX, aimY, r * Math.SQRT1_2));
  return [
    ...hatchedSquares(spellSquares(element), column, row, element.Fill),
    { kind: 'path', path: origin + aim, stroke: paint(element.Fill || element.Line), width: 3 },
  ];
}

function text({ Text, X, Y, Anchor, Font, Fill }: MapElement): TextMark {
  const anchor = ANCHORS[Anchor] ?? ANCHORS[0];
  return { kind: 'text', lines: linesOf(Text), x: X, y: Y, anchor, face: typeface(Font), color: paint(Fill) ?? '' };
}

function tileBox({ X, Y, Image, BBWidth, BBHeight }: MapElement, images: ImageSizes): Box {
  const known = (side: number) => (side > 0 ? side : SQUARE);
  const { width, height } = images.get(Image) ?? { width: known(BBWidth), height: known(BBHeight) };
  return { x: X, y: Y, width, height };
}

function tile(element: MapElement, images: ImageSizes): Mark[] {
  const box = tileBox(element, images);
  if (images.has(element.Image)) return [{ kind: 'image', name: element.Image, box }];
  const name = fitted(
    label(element.Image, box.x + box.width / 2, box.y + box.height / 2, 13, '#000000'),
    box.width - 4,
  );
  return [
    { kind: 'path', path: rectangle(box) + cross(box), stroke: PLACEHOLDER_COLOR, width: 5, join: 'miter' },
    { kind: 'path', path: rectangle(textBox(name)), fill: '#ffffff', coverage: 0.85 },
    name,
  ];
}

const DRAW: Record<ElementType, (element: MapElement, images: ImageSizes) => Mark[]> = {
  ARC: arc,
  CIRC: (element) => [shape(element, ellipse(cornerBox(element)), 'round', 0)],
  LINE: line,
  POLY: poly,
  RECT: (element) => [shape(element, rectangle(cornerBox(element)), 'miter', 0)],
  SAOE: spell,
  TEXT: (element) => (element.Fill ? [text(element)] : []),
  TILE: tile,
};

export const elementMarks = (element: MapElement, images: ImageSizes): Mark[] =>
  isDrawable(element) ? DRAW[element.type](element, images) : [];

/** A box around all that the element paints, found without making its marks. */
export function elementBox(element: MapElement, images: ImageSizes): Box {
  const { type, X, Y, Points, Width } = element;
  if (type === 'TEXT') return textBox(text(element));
  if (type === 'TILE') return grown(tileBox(element, images), images.has(element.Image) ? 0 : 3);
  let [left, top, right, bottom] = [X, Y, X, Y];
  const used = type === 'LINE' || type === 'POLY' ? Points.length : Math.min(2, Points.length);
  for (let i = 0; i < used; i += 2) {
    left = Math.min(left, Points[i]);
    right = Math.max(right, Points[i]);
    top = Math.min(top, Points[i + 1]);
    bottom = Math.max(bottom, Points[i + 1]);
  }
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  if (type === 'SAOE' && used > 0) {
    const { column, row } = spellAim(element);
    const range = spellRange(element);
    const drawn = element.AoEShape === 2 || range > MAX_AREA_SQUARES ? 0 : range;
    return union(grown(box, SQUARE), around(column * SQUARE, row * SQUARE, drawn * SQUARE));
  }
  const pointed = type === 'POLY' && element.Join === 1 ? 5 : 1;
  return grown(box, (Math.max(1, Width) / 2) * pointed + (element.Arrow ? ARROW.barbs : 0));
}
