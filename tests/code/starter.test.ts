import { expect, test } from 'vitest';
import { protocols } from '../../protocols/index.ts';
import { describe } from '../../protocols/kit/index.ts';
import { starter } from '../../renderer/script/starter.ts';
import { buslens, scratchFile } from '../support/cli.ts';

const simulated = protocols.map((protocol) => describe(protocol)).filter((info) => info.simulated);

test.each(simulated)('the first script for $id passes on its simulated device, unconfirmed', async (info) => {
  const script = starter(info);
  expect(script).not.toMatch(/reset/i);
  const { stdout, code } = await buslens(['run', scratchFile('first.ts', script), `sim://${info.id}`]);
  expect(stdout).toContain('1 passed, 0 failed');
  expect(code).toBe(0);
});
