// Each read is one report, except in a raw file, which holds them back to back.
import {
  type CutContext,
  cutShort,
  type Framing,
  isPrintableAscii,
  MORE,
  type Role,
  SUM16,
  whole,
} from '../kit/index.ts';
import { hasReportId, REPORT_SIZE } from './messages.ts';
import { STEP_SIZE } from './step.ts';

const WITH_ID = REPORT_SIZE + 1;
/** Where directions are known, a read up to this size is one overlong report. */
const LONGEST_REPORT = 2 * WITH_ID;

/** An input report is text from its second byte on, which no sensible output report is. */
const senderOf = (report: Uint8Array): Role =>
  report.length > 9 && report.subarray(1, 46).every(isPrintableAscii) ? 'device' : 'host';

function addsUp(bytes: Uint8Array, at: number): boolean {
  const last = at + REPORT_SIZE - 2;
  return SUM16.compute(bytes, at, last) === bytes[last] * 256 + bytes[last + 1];
}

/** The size of the next of many reports. A 00 is a report ID where only that makes the checksum right. */
function nextSize(bytes: Uint8Array, at: number, left: number, { quiet }: CutContext): number | typeof MORE {
  if (left < REPORT_SIZE) return quiet ? left : MORE;
  if (bytes[at] !== 0 || addsUp(bytes, at)) return REPORT_SIZE;
  if (left === REPORT_SIZE) return quiet ? left : MORE;
  return addsUp(bytes, at + 1) ? WITH_ID : REPORT_SIZE;
}

export const framing: Framing = {
  max: LONGEST_REPORT,
  datagram: true,
  cut(bytes, at, end, context) {
    const isOfMany = at > 0 || end > (context.from ? LONGEST_REPORT : WITH_ID);
    const size = isOfMany ? nextSize(bytes, at, end - at, context) : end;
    if (size === MORE) return MORE;
    const report = bytes.subarray(at, at + size);
    const from = context.from ?? senderOf(report);
    const hasOtherForms = from === 'host' && (!isOfMany || size === WITH_ID);
    if (size === REPORT_SIZE || (hasOtherForms && (size === STEP_SIZE || hasReportId(report))))
      return whole(size, from);
    const status = size < REPORT_SIZE ? 'truncated' : 'malformed';
    return cutShort(size, status, `A report has ${REPORT_SIZE} bytes, but this one has ${size}.`, from);
  },
};
