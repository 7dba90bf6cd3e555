// npm runs this before it packs the project, which it also does to install from a git URL.
import { build, installPackages } from './setup.mjs';

installPackages();
build();
