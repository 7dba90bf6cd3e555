import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

/** Timers are late by a millisecond or so, so the last stretch is spent turning the event loop. */
const LAST_STRETCH_MS = 1.5;
const LONGEST_TIMER_MS = 2 ** 30;

/** Resolves at a time on the clock of `performance.now`. Even when that is past, it lets ports be read first. */
export async function sleepUntil(time: number, signal: AbortSignal): Promise<void> {
  do {
    const left = time - performance.now() - LAST_STRETCH_MS;
    if (left >= 1) await sleep(Math.min(left, LONGEST_TIMER_MS), undefined, { signal }).catch(() => {});
    else await nextTurn();
    signal.throwIfAborted();
  } while (performance.now() < time);
}
