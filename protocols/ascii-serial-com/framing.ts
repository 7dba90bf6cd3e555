import { type Framing, line, printable, toLatin1, UsageError } from '../kit/index.ts';

export const MAX_DATA = 54;
/** `>`, two versions and the command before the data; `.`, the CRC and LF after it. */
const LONGEST = MAX_DATA + 10;

// A frame that is too long, as the Python library can compose, should still be one row.
const lines = line({ max: 4 * LONGEST, restart: '>' });

function faultOf(wire: Uint8Array, end: number): string | undefined {
  if (wire.length > LONGEST) return `The frame has ${wire.length} bytes, but the longest has ${LONGEST}.`;
  if (wire[end] === 0x0d) return 'The frame ends in CR LF, but must end in a bare LF.';
  if (end < 9) return 'The frame is too short for two version characters, a command, "." and four CRC digits.';
  if (wire[end - 5] !== 0x2e) return 'The "." that ends the data must be followed by exactly four CRC digits.';
  for (let i = end - 4; i < end; i++) {
    if (wire[i] >= 0x61 && wire[i] <= 0x66) {
      return `The CRC "${printable(toLatin1(wire, end - 4, end))}" must be in capitals, or the frame is rejected.`;
    }
  }
  return undefined;
}

export const framing: Framing = {
  ...lines,
  unwrap(wire, context) {
    const content = lines.unwrap!(wire, context);
    content.problem = faultOf(wire, content.bytes.length);
    return content;
  },
  wrap(content, context) {
    const wire = lines.wrap!(content, context);
    if (wire.length <= LONGEST) return wire;
    throw new UsageError(`The data would have ${wire.length - 10} characters, but ${MAX_DATA} fit. Shorten it.`);
  },
};
