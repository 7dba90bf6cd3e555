import { build, installPackages, run } from './setup.mjs';

installPackages();
build();
run(process.execPath, ['dist/cli/buslens.js', ...process.argv.slice(2)]);
