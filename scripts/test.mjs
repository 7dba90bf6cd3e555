import { installPeers } from './peers.mjs';
import { build, installPackages, run } from './setup.mjs';

installPackages();
installPeers();
build();
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)]);
