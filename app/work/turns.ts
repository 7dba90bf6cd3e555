/** Runs work one piece at a time. Urgent work goes ahead of all that waits. */
export class Turns {
  readonly #urgent: (() => void)[] = [];
  readonly #ordinary: (() => void)[] = [];
  #busy = false;

  /** Starts `work` before it returns if nothing else is running. */
  async take<T>(work: () => Promise<T>, urgent = false): Promise<T> {
    if (this.#busy) await new Promise<void>((start) => (urgent ? this.#urgent : this.#ordinary).push(start));
    this.#busy = true;
    try {
      return await work();
    } finally {
      const next = this.#urgent.shift() ?? this.#ordinary.shift();
      this.#busy = next !== undefined;
      next?.();
    }
  }
}
