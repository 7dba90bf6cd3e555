import { test } from 'vitest';
import { findOnPath, PEERS } from '../../scripts/peers.mjs';

/**
 * A `test` that needs real programs: `testWith('socat', 'mbpoll')('name', async () => {})`.
 * Without them it is skipped by name, or fails under CI=true.
 */
export function testWith(...commands) {
  const missing = commands.filter((command) => !findOnPath(command)).map((command) => PEERS[command]);
  if (missing.length === 0) return test;
  const reason = `needs the Debian package ${missing.join(' and ')}`;
  return (name) =>
    test(name, ({ skip }) => {
      if (process.env.CI === 'true') throw new Error(`This test ${reason}.`);
      process.stderr.write(`skipped: "${name}" ${reason}\n`);
      skip(reason);
    });
}
