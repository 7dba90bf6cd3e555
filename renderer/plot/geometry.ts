import type { Framing, Plot, Span } from '../../app/analysis/plotter.ts';
import type { Trace } from '../../app/analysis/series.ts';

export type Range = Framing['range'];

const NARROWEST = { time: 1e-5, row: 4 };

export const spanOf = (range: Range, whole: Span): Span =>
  !range ? whole : 'last' in range ? { from: whole.to - range.last, to: whole.to } : range;

/** Keeps a span inside the capture. One that touches the end of a live capture goes on following it. */
export function fitted({ from, to }: Span, { whole, axis }: Pick<Plot, 'whole' | 'axis'>, live: boolean): Range {
  const size = Math.max(to - from, NARROWEST[axis]);
  if (size >= whole.to - whole.from) return undefined;
  const start = Math.max(whole.from, Math.min(from, whole.to - size));
  return live && to >= whole.to ? { last: size } : { from: start, to: start + size };
}

/** `about` stays where it is. */
export const zoomed = ({ from, to }: Span, factor: number, about: number): Span => ({
  from: about - (about - from) * factor,
  to: about + (to - about) * factor,
});

export const moved = ({ from, to }: Span, by: number): Span => ({ from: from + by, to: to + by });

/**
 * Traces as uPlot takes them: on one list of x, with null for a gap and undefined where a point is another line's.
 * uPlot's own join would keep only one of the points that share a time.
 */
export function aligned(traces: Trace[]): [number[], ...(number | null | undefined)[][]] {
  const points = traces.flatMap(({ x, y }, line) => Array.from(x, (at, i) => ({ at, value: y[i], line })));
  points.sort((a, b) => a.at - b.at);
  const column = (of: number) =>
    points.map(({ line, value }) => (line !== of ? undefined : Number.isNaN(value) ? null : value));
  return [points.map(({ at }) => at), ...traces.map((_, line) => column(line))];
}

/** Figures for an axis, with as many digits as it takes to tell them apart. */
export function tickLabels(ticks: number[], step: number): string[] {
  const largest = Math.max(...ticks.map(Math.abs));
  if (largest >= 1e12 || step < 1e-7) return ticks.map((tick) => tick.toExponential(2));
  const [size, prefix] =
    step >= 1e5 && largest >= 1e6 ? [1e6, 'M'] : step >= 1e3 && largest >= 1e4 ? [1e3, 'k'] : [1, ''];
  return ticks.map((tick) => (tick === 0 ? '0' : `${Number((tick / size).toPrecision(13))}${prefix}`));
}
