import { expect, onTestFinished, test, vi } from 'vitest';
import { MAX_QUEUED_BYTES, WRITE_TIMEOUT_MS, writeQueue } from './write-queue.ts';

test('a stalled port refuses more than the limit, times out, and never sends what waited', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const [write, stalled, started] = [vi.fn(() => new Promise(() => {})), vi.fn(), vi.fn()];
  const send = writeQueue({ name: 'COM3', write, stalled });
  const sends = [1, 1, MAX_QUEUED_BYTES].map((size) => send(new Uint8Array(size), started).catch(String));
  expect(await sends[2]).toMatch(/COM3 cannot keep up/);
  await vi.advanceTimersByTimeAsync(WRITE_TIMEOUT_MS);
  for (const waiting of sends.slice(0, 2)) expect(await waiting).toMatch(/COM3 timed out/);
  for (const spy of [write, stalled, started]) expect(spy).toHaveBeenCalledOnce();
});
