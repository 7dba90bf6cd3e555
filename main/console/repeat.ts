import type { Job } from './automatic.ts';
import { sleepUntil } from './clock.ts';
import type { Delivery, Outgoing, Sender, SendOptions } from './sender.ts';

export interface RepeatOptions extends SendOptions {
  job: Job;
  /** Default: until stopped. */
  times?: number;
  /** Without it, each goes out when the one before has any reply that is due. */
  everyMs?: number;
  onSent(delivery: Delivery): void;
}

/** Sends something again and again, on a grid that does not drift. Beats that were missed are left out, not made up. */
export async function repeat(sender: Sender, outgoing: Outgoing, options: RepeatOptions): Promise<void> {
  const { job, times = Infinity, everyMs, onSent } = options;
  let start: number | undefined;
  for (let count = 1; ; count++) {
    const delivery = await sender.send(outgoing, options);
    onSent(delivery);
    if (count >= times) return;
    if (!everyMs && sender.replyIsDue(delivery.frames.at(-1))) await job.until(delivery.reply);
    const now = performance.now();
    start ??= delivery.leftAt;
    await sleepUntil(everyMs ? now + everyMs - (Math.max(0, now - start) % everyMs) : now, job.signal);
  }
}
