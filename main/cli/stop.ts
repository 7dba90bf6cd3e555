const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The end of a command that runs until it is stopped. Ctrl+C lets it tidy up; a second one ends it at once. */
export class Stop {
  private readonly controller = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  readonly signal = this.controller.signal;
  readonly stopped = new Promise<unknown>((resolve) => this.signal.addEventListener('abort', resolve));

  constructor() {
    for (const signal of SIGNALS) process.on(signal, this.now);
  }

  /** Also keeps the process alive until the stop, which an idle simulated port would not. */
  after(seconds: number | undefined): void {
    if (this.signal.aborted) return;
    this.timer = seconds ? setTimeout(this.now, seconds * 1000) : setInterval(() => {}, 1e9);
  }

  readonly now = (): void => {
    clearTimeout(this.timer);
    process.off('SIGINT', this.now).off('SIGTERM', this.now);
    this.controller.abort();
  };
}
