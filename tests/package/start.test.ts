import { appendFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratch } from '../support/cli.ts';
import { run } from '../support/project.ts';

const BUILD = `const fs = require('node:fs');
fs.mkdirSync('dist/cli', { recursive: true });
fs.writeFileSync('dist/cli/buslens.cjs', 'console.log(process.cwd(), process.argv[2])');
fs.appendFileSync('builds', '+');`;

test('npm start runs where the user stands, and builds only when a source or the build has changed', async () => {
  const project = scratch();
  cpSync(join(ROOT, 'scripts'), join(project, 'scripts'), { recursive: true });
  const scripts = { start: 'node scripts/start.mjs', build: 'node build.cjs' };
  writeFileSync(join(project, 'package.json'), JSON.stringify({ scripts }));
  writeFileSync(join(project, 'build.cjs'), BUILD);
  const folder = join(project, 'app');
  mkdirSync(folder);
  async function buildsAfterStart() {
    expect(await run(folder, 'npm', 'start', '--silent', '--', 'bench.log')).toContain('app bench.log');
    return readFileSync(join(project, 'builds'), 'utf8').length;
  }

  expect([await buildsAfterStart(), await buildsAfterStart()]).toEqual([1, 1]);
  appendFileSync(join(folder, 'new.ts'), '// new');
  expect(await buildsAfterStart()).toBe(2);
  rmSync(join(project, 'dist/cli'), { recursive: true });
  expect(await buildsAfterStart()).toBe(3);
});
