import type { LastingPort } from './lasting-port.ts';

const HIGH_WATER = 256 * 1024;

/**
 * One direction of a bridge. A fast sender is held back while the other side catches up.
 * Bytes for a port that is away are dropped, since a command delivered late is worse than one lost;
 * `failed` hears of it once for each run of failures.
 */
export function forwarder(from: LastingPort, to: LastingPort, failed: (error: unknown) => void) {
  let waiting = 0;
  let failing = false;
  return async (bytes: Uint8Array): Promise<void> => {
    waiting += bytes.length;
    if (waiting > HIGH_WATER) from.pause(true);
    try {
      await to.write(bytes);
      failing = false;
    } catch (error) {
      if (!failing) failed(error);
      failing = true;
    }
    waiting -= bytes.length;
    if (waiting === 0) from.pause(false);
  };
}
