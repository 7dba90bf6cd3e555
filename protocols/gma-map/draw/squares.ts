// Which grid squares a spell, an aura or a creature's reach covers.
import type { MapElement } from '../model.ts';

/** The side of a grid square in map pixels. */
export const SQUARE = 50;
/** 1000 feet: far beyond any spell, and small enough to test square by square. */
export const MAX_AREA_SQUARES = 200;

const EPSILON = 1e-9;

/** Squares side by side in one row. */
export type Run = [column: number, row: number, length: number];

/** The covered squares in a block of `side` by `side`, and `margin` squares around it. */
function scan(side: number, margin: number, covered: (column: number, row: number) => boolean): Run[] {
  const runs: Run[] = [];
  if (Math.max(side, margin) > MAX_AREA_SQUARES) return runs;
  for (let row = 0 - margin; row < side + margin; row++) {
    let run: Run | undefined;
    for (let column = 0 - margin; column < side + margin; column++) {
      if (!covered(column, row)) run = undefined;
      else if (run) run[2]++;
      else runs.push((run = [column, row, 1]));
    }
  }
  return runs;
}

/** The whole squares between a square and the grid line at 0. */
const gap = (index: number): number => (index < 0 ? -index - 1 : index);

const withinRadius = (a: number, b: number, radius: number): boolean =>
  radius > 0 && Math.min(a, b) ** 2 + (Math.max(a, b) + 1) ** 2 <= radius ** 2;

/** Whether a stretch of the unit side from (x, y) along (dx, dy) lies in the quarter circle centred on the aim. */
function sideInCone(x: number, y: number, dx: number, dy: number, aimX: number, aimY: number, radius: number): boolean {
  let [from, to] = [0, 1];
  for (const turn of [1, -1]) {
    // Each straight edge of the cone is the other one's inward normal.
    const [normalX, normalY] = [aimX - turn * aimY, aimY + turn * aimX];
    const [depth, slope] = [x * normalX + y * normalY, dx * normalX + dy * normalY];
    if (slope > 0) from = Math.max(from, -depth / slope);
    else if (slope < 0) to = Math.min(to, -depth / slope);
    else if (depth < 0) return false;
  }
  const nearest = Math.min(...[from, to].map((t) => Math.hypot(x + t * dx, y + t * dy)));
  return to - from > EPSILON && nearest <= radius + EPSILON;
}

function inCone(column: number, row: number, aimX: number, aimY: number, radius: number): boolean {
  const [a, b] = [gap(column), gap(row)];
  if (!withinRadius(a, b, radius)) return false;
  const [farX, farY] = [column < 0 ? column : column + 1, row < 0 ? row : row + 1];
  return (
    (a >= b && sideInCone(farX, row, 0, 1, aimX, aimY, radius)) ||
    (b >= a && sideInCone(column, farY, 1, 0, aimX, aimY, radius))
  );
}

/** The squares whose inside the segment from the origin to the aim crosses. */
function raySquares(aimX: number, aimY: number): Run[] {
  const [across, down] = [Math.abs(aimX), Math.abs(aimY)];
  if (across === 0) return [];
  return Array.from({ length: down }, (_, step): Run => {
    const [from, to] = [Math.floor((step * across) / down), Math.ceil(((step + 1) * across) / down)];
    return [aimX < 0 ? -to : from, aimY < 0 ? -step - 1 : step, to - from];
  });
}

const intersection = (pixels: number): number => Math.trunc(pixels / SQUARE);

/** The grid intersection that a spell starts from, and its aim point counted from there. */
export function spellAim({ X, Y, Points }: MapElement): { column: number; row: number; aimX: number; aimY: number } {
  const [column, row] = [intersection(X), intersection(Y)];
  return { column, row, aimX: intersection(Points[0]) - column, aimY: intersection(Points[1]) - row };
}

export function spellRange(spell: MapElement): number {
  const { aimX, aimY } = spellAim(spell);
  return Math.round(Math.hypot(aimX, aimY));
}

/** Counted from the spell's origin. */
export function spellSquares(spell: MapElement): Run[] {
  const { aimX, aimY } = spellAim(spell);
  const radius = spellRange(spell);
  if (spell.AoEShape === 2) return radius > MAX_AREA_SQUARES ? [] : raySquares(aimX, aimY);
  if (spell.AoEShape === 1) return scan(0, radius, (column, row) => withinRadius(gap(column), gap(row), radius));
  return scan(0, radius, (column, row) => inCone(column, row, aimX, aimY, radius));
}

/** How many squares outside a space of this side a row or column lies: 1 if adjacent, 0 if within. */
const outside = (index: number, side: number): number => Math.max(0, -index, index - side + 1);

/** The radius areas around every intersection on the edge of a space, counted from its top left corner. */
export function auraSquares(side: number, radius: number): Run[] {
  return scan(side, Math.max(0, Math.ceil(radius)), (column, row) => {
    const [a, b] = [outside(column, side), outside(row, side)];
    if (a + b > 0) return withinRadius(Math.max(0, a - 1), Math.max(0, b - 1), radius);
    return withinRadius(Math.min(column, row, side - 1 - column, side - 1 - row), 0, radius);
  });
}

/** The squares beyond reach `inner` and within reach `outer` of a space. */
export function threatSquares(side: number, inner: number, outer: number): Run[] {
  return scan(side, Math.max(0, Math.ceil(outer)), (column, row) => {
    const [a, b] = [outside(column, side), outside(row, side)];
    // Every second diagonal counts double, except that a reach of 10 feet does take in its corners.
    const within = (reach: number) => Math.max(a, b) + (reach === 2 ? 0 : Math.min(a, b) >> 1) <= reach;
    return within(outer) && !within(inner);
  });
}
