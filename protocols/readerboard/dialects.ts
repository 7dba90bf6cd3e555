// The sign of the spec, and the later ones that took over the Busylight's scheme.
import type { Context, Framing } from '../kit/index.ts';
import { busCode, busFraming } from '../busylight/bus-framing.ts';
import { onBus } from '../busylight/bus.ts';
import { byteOf, EOT } from '../busylight/codes.ts';
import { type CommandEnd, commonEnds, fixed, isListEnd, textAfter } from '../busylight/command-ends.ts';
import { LATER_LETTERS } from '../busylight/commands.ts';
import { isLedCode } from '../busylight/leds.ts';
import { commandCode, usbFraming } from '../busylight/usb-framing.ts';

export const PREFIX = byteOf('/');
const COLOUR_TAG = byteOf('K');
const MAX_FRAME = 4096;
const MOST_PLANES = 4;

export const isLater = (context: Pick<Context, 'options'>): boolean =>
  context.options.dialect === 'later' || onBus(context);

function letterAt(bytes: Uint8Array, at: number, end: number): number {
  if (bytes[at] !== PREFIX) return at;
  while (at < end && !isListEnd(bytes[at]) && bytes[at] !== EOT) at++;
  return at < end && bytes[at] !== EOT ? at + 1 : end;
}

/** Nothing says how many planes a picture has, so one with fewer than four ends only when nothing follows. */
const pictureEnd: CommandEnd = (bytes, at, end, isAll) => {
  for (let next = at + 4, planes = 0; next < end; next++) {
    if (isListEnd(bytes[next]) && (++planes === MOST_PLANES || (isAll && next + 1 === end))) return next + 1;
  }
  return end + 1;
};

export function framing(options: Context['options']): Framing {
  const later = isLater({ options });
  const ends = commonEnds(later ? isLedCode : (byte) => byte >= 0x30 && byte <= 0x37);
  if (onBus({ options })) {
    return busFraming(MAX_FRAME, {
      ...ends,
      '@': fixed(1),
      A: fixed(1),
      K: fixed(1),
      H: (bytes, at) => at + (bytes[at + 1] === COLOUR_TAG ? 10 : 2),
      I: pictureEnd,
      T: textAfter(3),
      '<': textAfter(1),
    });
  }
  return usbFraming({
    max: MAX_FRAME,
    letters: `*<=?@ACFfHIKLQSsTXx${LATER_LETTERS}`,
    selfEnding: later ? '' : '*?FfSsXx',
    tolerated: later ? '' : 'CL',
    ends,
    letterAt,
  });
}

export const codeOf = (content: Uint8Array, context: Context): string | undefined =>
  onBus(context)
    ? busCode(content, context)
    : commandCode(content, context.from === 'device' ? 0 : letterAt(content, 0, content.length), context);
