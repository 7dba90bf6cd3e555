import 'uplot/dist/uPlot.min.css';
import uPlot from 'uplot';
import type { Axis } from '../../app/analysis/series.ts';
import { tickLabels } from './geometry.ts';
import type { Chosen } from './store.ts';

/** Every lane leaves the same room for its figures, so that their times line up. */
const AXIS_WIDTH = 56;
/** Lines that share a lane differ in more than colour. */
export const DASHES = [[], [7, 3], [2, 3], [9, 3, 2, 3], [4, 4], [12, 4], [2, 6], [6, 2, 2, 2, 2, 2]];

export const penColour = (pen: number): string => `var(--pen-${pen})`;

/** An empty chart for one lane. It only draws: the lane handles the pointer. */
export function createChart(host: HTMLElement, lines: Chosen[], axis: Axis, labelsTime: boolean): uPlot {
  const token = (name: string) => () => getComputedStyle(host).getPropertyValue(name);
  const grid = { stroke: token('--border'), width: 1 };
  const look = {
    stroke: token('--text-muted'),
    font: `11px ${token('--font')()}`,
    grid,
    ticks: { show: false },
    gap: 4,
  };
  const wholeSteps = Array.from({ length: 45 }, (_, i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3));
  const bottomLabels = (ticks: number[], step: number) =>
    axis === 'row' ? tickLabels(ticks, step) : ticks.map((tick) => `${Number(tick.toPrecision(13))} s`);
  const options: uPlot.Options = {
    width: host.clientWidth,
    height: host.clientHeight,
    padding: [8, 20, labelsTime ? 0 : 8, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, auto: false },
      y: {
        range(_, min, max) {
          if (min === null) return [0, 1];
          const margin = (max - min) * 0.08 || Math.abs(max) * 0.05 || 1;
          return [min - margin, max + margin];
        },
      },
    },
    axes: [
      {
        ...look,
        size: labelsTime ? 22 : 0,
        space: 72,
        incrs: axis === 'row' ? wholeSteps : undefined,
        values: (_chart, ticks, _axis, _space, step) => (labelsTime ? bottomLabels(ticks, step) : ticks.map(() => '')),
      },
      {
        ...look,
        size: AXIS_WIDTH,
        space: 26,
        incrs: lines.every(({ stepped }) => stepped) ? wholeSteps : undefined,
        values: (_chart, ticks, _axis, _space, step) => tickLabels(ticks, step),
      },
    ],
    series: [
      {},
      ...lines.map(({ pen, stepped }, i): uPlot.Series => ({
        stroke: token(`--pen-${pen}`),
        width: 1.5,
        pxAlign: stepped,
        dash: DASHES[i].map((length) => length * devicePixelRatio),
        paths: stepped ? uPlot.paths.stepped!({ align: 1 }) : undefined,
        points: { size: 4, space: 8, fill: token(`--pen-${pen}`), filter: lonePoints },
      })),
    ],
  };
  return new uPlot(options, [[], ...lines.map(() => [])], host);
}

/** Where points are too many to mark, still marks those that no line reaches. */
function lonePoints(chart: uPlot, line: number, showsAll: boolean): number[] | null {
  if (showsAll) return null;
  const values = chart.data[line];
  const own = Array.from(values, (_, i) => i).filter((i) => values[i] !== undefined);
  const isPoint = (place: number) => typeof values[own[place]] === 'number';
  return own.filter((_, place) => isPoint(place) && !isPoint(place - 1) && !isPoint(place + 1));
}
