// Settings of V8 that suit a stream of short-lived frames. Bytecode that is loaded after one of them is compiled afresh.
import { setFlagsFromString } from 'node:v8';

/**
 * Once V8 has seen many frames kept, it makes all later ones in the old generation, and dissection is then several
 * times slower for as long as the process lives.
 */
export const keepFramesYoung = (): void => setFlagsFromString('--no-allocation-site-pretenuring');

/**
 * Before version 12, V8 has nothing between slow code and its optimiser, which compiles each step of the long way from
 * packet to row with all later steps inlined once more. Inlining less ends that wait sooner, and the collector then
 * need not wait for threads that are busy compiling.
 */
export function hastenCompiler(): void {
  if (parseInt(process.versions.v8) < 12) setFlagsFromString('--max-inlined-bytecode-size=180 --no-parallel-scavenge');
}
