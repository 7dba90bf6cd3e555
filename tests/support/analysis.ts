import { Capture } from '../../app/capture/capture.ts';
import { findProtocol } from '../../protocols/index.ts';

/** A capture of these reads, dissected. `protocol` is an id or a Protocol. */
export function captureOf(reads, protocol = 'modbus-rtu', options = {}) {
  const capture = new Capture(
    { directed: true },
    typeof protocol === 'string' ? findProtocol(protocol) : protocol,
    options,
  );
  extend(capture, reads);
  return capture;
}

export function extend(capture, reads) {
  capture.append(reads);
  capture.work(Infinity);
}

export const gap = (time) => ({ time, dir: 'rx', bytes: new Uint8Array(), gap: 'The cable was pulled.' });
