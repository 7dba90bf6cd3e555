// The Plot, Stats and Device panes' work on a million JetCat reports, in the process that would be the service.
import { DeviceHistory } from '../app/analysis/device.ts';
import { type Job, work } from '../app/work/job.ts';
import { Plotter } from '../app/analysis/plotter.ts';
import { quantitiesOf } from '../app/analysis/quantity.ts';
import { Tally } from '../app/analysis/stats.ts';
import { Capture } from '../app/capture/capture.ts';
import { findProtocol } from '../protocols/index.ts';
import { fromHex } from '../protocols/kit/index.ts';
import { rounded, verdict } from './measure.ts';

const ROWS = 1_000_000;
const SLICE_MS = 10;
const PIXELS = 1000;
/** The second has the engine turning at 2,940 rpm. It comes once, and must survive decimation. */
const [IDLE, SPIKE] = [
  '7E 01 00 01 05 1A 00 00 00 00 00 00 00 00 02 BC 00 00 00 00 00 04 EB BD 00 12 00 00 00 00 00 00 C0 30 7E',
  '7E 01 00 01 04 1A 00 00 00 00 01 26 00 00 09 AB 00 00 00 00 08 04 DE AA 00 FA 00 00 00 00 00 00 4D F4 7E',
].map(fromHex);

/** In CPU milliseconds: a slice is too short to be timed by the wall on a busy machine. */
function timed(task: () => unknown): number {
  const start = process.cpuUsage();
  task();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

const median = (task: (i: number) => unknown) =>
  Array.from({ length: 51 }, (_, i) => timed(() => task(i))).toSorted((a, b) => a - b)[25];

function sliced(job: Job) {
  const slices: number[] = [];
  while (job.progress !== undefined) slices.push(timed(() => work(job, SLICE_MS)));
  return {
    ms: rounded(
      slices.reduce((sum, ms) => sum + ms),
      0,
    ),
    'longest slice': rounded(Math.max(...slices)),
  };
}

export async function run(): Promise<void> {
  const protocol = findProtocol('jetcat');
  const capture = new Capture({ directed: true }, protocol);
  for (let i = 0; i < ROWS; i++) capture.append([{ time: i / 100, dir: 'rx', bytes: i === 654_321 ? SPIKE : IDLE }]);
  capture.end();
  const dissecting = timed(() => capture.work(Infinity));

  const plotter = new Plotter(capture);
  const speed = [...quantitiesOf(protocol, capture.rows.frame(1))].find(({ node }) => node?.slot.name === 'rpm')!;
  plotter.choose([speed.quantity]);
  const history = new DeviceHistory(protocol.spec.view!, capture.rows);
  history.seek(ROWS);
  const passes = { plot: sliced(plotter), stats: sliced(new Tally(capture)), device: sliced(history) };
  console.table({ dissecting: { ms: rounded(dissecting, 0) }, ...passes });

  const [line] = plotter.plot({ axis: 'time', pixels: PIXELS }).lines;
  if (line.points !== ROWS || !line.rows.includes(654_322)) throw new Error('The plot lost points.');
  const redraw = median((i) => plotter.plot({ axis: 'time', pixels: PIXELS, range: { from: i, to: ROWS / 100 } }));
  const jump = median((i) => {
    history.seek(1 + ((i * 387_421) % ROWS));
    work(history, Infinity);
    history.picture();
  });
  verdict('ms to reduce a million points to 1,000 pixels', redraw, { atMost: 16 });
  verdict('ms to show the device at another row', jump, { atMost: 16 });
  verdict('times quicker than replaying every row', passes.device.ms / jump, { atLeast: 500 });
  verdict('ms in the longest slice', Math.max(...Object.values(passes).map((pass) => pass['longest slice'])), {
    atMost: 50,
  });
}
