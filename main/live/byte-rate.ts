/** Bytes a second over the latest samples of a growing total. */
export class ByteRate {
  #samples: { time: number; total: number }[] = [];

  /** `span` is how many intervals between samples it looks back. */
  constructor(readonly span: number) {}

  sample(time: number, total: number): void {
    this.#samples = [...this.#samples.slice(-this.span), { time, total }];
  }

  reset(): void {
    this.#samples = [];
  }

  get perSecond(): number {
    const [first, last] = [this.#samples.at(0), this.#samples.at(-1)];
    return first && last ? (last.total - first.total) / Math.max(1, last.time - first.time) : 0;
  }
}
