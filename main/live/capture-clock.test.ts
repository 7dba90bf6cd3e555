import { expect, test } from 'vitest';
import { CaptureClock } from './capture-clock.ts';

test('time goes on through a stop, never runs back, and begins anew when cleared', () => {
  const clock = new CaptureClock();
  const stamp = (time) => clock.stamp({ time, dir: 'rx', bytes: new Uint8Array(1) }).time;
  expect(stamp(5)).toBe(5);
  clock.resume(60);
  expect(stamp(2)).toBe(62);
  // The system's clock was set back during this stop.
  clock.resume(10);
  expect(stamp(1)).toBe(63);
  clock.restart(4);
  expect(stamp(7)).toBe(3);
});
