import { build, installPackages, root, run } from './setup.mjs';

installPackages();
build();
// npm has moved to the project's root, but paths are meant from where the user stands.
run(process.execPath, [`${root}dist/cli/buslens.cjs`, ...process.argv.slice(2)], { cwd: process.env.INIT_CWD });
