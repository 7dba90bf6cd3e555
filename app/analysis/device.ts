import { type DeviceView, messageOf, type Panel } from '../../protocols/kit/index.ts';
import type { RowIndex } from '../capture/row-index.ts';
import { fractionOf, type Job } from '../work/job.ts';
import { checkPanels } from './panels.ts';

export interface DevicePicture {
  /** The last row that it takes into account; 0 before the first. */
  row: number;
  time: number;
  panels: Panel[];
  problems: string[];
  progress?: number;
}

const MOST_CHECKPOINTS = 2048;

/** Plays a capture's rows to a protocol's view. States are kept on the way, so going back replays only a few. */
export class DeviceHistory implements Job {
  private target = 0;
  private row = 0;
  private state: unknown;
  private spacing = 64;
  /** The state after every `spacing` rows, from none. */
  private checkpoints: unknown[];
  private failure: { row: number; text: string } | undefined;

  constructor(
    private readonly view: DeviceView,
    private readonly rows: RowIndex,
  ) {
    this.state = view.initial;
    this.checkpoints = [view.initial];
  }

  /** Heads for the state after this row. */
  seek(row: number): void {
    this.target = Math.min(row, this.rows.count);
    const nearest = Math.min(Math.floor(this.target / this.spacing), this.checkpoints.length - 1);
    if (this.row <= this.target && this.row >= nearest * this.spacing) return;
    this.row = nearest * this.spacing;
    this.state = this.checkpoints[nearest];
  }

  get progress(): number | undefined {
    return fractionOf(this.row, this.target);
  }

  step(): boolean {
    if (this.row >= this.target) return false;
    const row = ++this.row;
    try {
      if (this.rows.status(row) === 'ok') this.state = this.view.update(this.state, this.rows.frame(row));
    } catch (error) {
      this.failure ??= { row, text: `The view failed on row ${row}, and left it out: ${messageOf(error)}` };
    }
    if (row === this.checkpoints.length * this.spacing) this.checkpoints.push(this.state);
    if (this.checkpoints.length > MOST_CHECKPOINTS) {
      this.checkpoints = this.checkpoints.filter((_, i) => i % 2 === 0);
      this.spacing *= 2;
    }
    return true;
  }

  picture(): DevicePicture {
    const { row, progress, failure } = this;
    const place = { row, time: this.rows.time(row), progress };
    const earlier = failure && failure.row <= row ? [failure.text] : [];
    try {
      const { panels, problems } = checkPanels(this.view.show(this.state));
      return { ...place, panels, problems: [...earlier, ...problems] };
    } catch (error) {
      return { ...place, panels: [], problems: [...earlier, `The view failed: ${messageOf(error)}`] };
    }
  }
}
