import { Capture } from '../../app/capture/capture.ts';
import type { Options, Protocol } from '../../protocols/kit/index.ts';
import type { OpenedCapture } from '../files/open-capture.ts';

/** Reads a whole file and dissects it. */
export async function readWhole(
  { info, batches }: OpenedCapture,
  protocol: Protocol,
  options: Options,
): Promise<Capture> {
  const capture = new Capture(info, protocol, options);
  for await (const reads of batches) capture.append(reads);
  capture.end();
  capture.work(Infinity);
  return capture;
}
