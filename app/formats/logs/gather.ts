import type { Dir } from '../../../protocols/kit/link.ts';
import { type Intake, LARGEST_READ } from '../intake.ts';

/** Joins the lines over which a log spreads one read. */
export class Gather {
  /** The bytes since `start`. */
  count = 0;
  dir: Dir | undefined;
  private time = 0;
  private bytes: number[] = [];

  constructor(private readonly out: Intake) {}

  start(time: number, dir: Dir | undefined): void {
    this.flush();
    this.time = time;
    this.dir = dir;
    this.count = 0;
  }

  add(bytes: ArrayLike<number>): void {
    for (let i = 0; i < bytes.length; i++) if (this.bytes.push(bytes[i]) === LARGEST_READ) this.flush();
    this.count += bytes.length;
  }

  flush(): void {
    if (this.bytes.length === 0) return;
    this.out.add(this.time, this.dir, new Uint8Array(this.bytes));
    this.bytes = [];
  }
}
