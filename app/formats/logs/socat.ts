import { UserError } from '../../../protocols/kit/errors.ts';
import { Clock } from './clock.ts';
import { Gather } from './gather.ts';
import { dumpRow, hexPairs } from './hex.ts';
import { type LogFormat, opensWith, tidy } from './lines.ts';

const HEADER = /^([<>]) (\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d)(?:\.(\d+))?\s+length=(\d+) from=\d+ to=\d+$/i;

const bytesOf = (line: string): ArrayLike<number> | undefined =>
  (/\s\s/.test(line) ? undefined : hexPairs(line)) ?? dumpRow(line)?.bytes;

export const socat: LogFormat = {
  id: 'socat',
  name: 'socat log',
  recognise: (sample) => opensWith(sample, HEADER),
  read(log, sample) {
    const bodies = sample.filter((_, i) => i > 0 && HEADER.test(sample[i - 1]));
    if (bodies.length > 0 && !bodies.some((line) => /^[\da-f]{2}(\s|$)/i.test(line) && bytesOf(line))) {
      throw new UserError(
        'This is a log of "socat -v", which writes dots in place of some bytes. Record it again with -x.',
      );
    }
    // Some versions pad microseconds to nine digits.
    const padded = sample.every((line) => /^(000\d{6})?$/.test(HEADER.exec(line)?.[3] ?? ''));
    const clock = new Clock(log.out);
    const read = new Gather(log.out);
    let expected: { length: number; line: number } | undefined;

    function finish(): void {
      read.flush();
      if (expected && read.count !== expected.length) {
        log.warn(`announces ${expected.length} bytes, but ${read.count} follow`, expected.line);
      }
      expected = undefined;
    }

    return {
      line(text) {
        const line = tidy(text);
        const header = HEADER.exec(line);
        if (header) {
          finish();
          const [, arrow, stamp, fraction = '0', length] = header;
          const decimals = padded ? fraction.replace(/^000(?=\d{6})/, '') : fraction;
          read.start(clock.stamp(`${stamp}.${decimals}`), arrow === '>' ? 'tx' : 'rx');
          expected = { length: Number(length), line: log.number };
        } else if (line !== '--') {
          const bytes = expected && bytesOf(line);
          if (bytes) read.add(bytes);
          else log.skip(expected ? 'it is not hex' : 'it follows no socat header');
          if (read.count === expected?.length) finish();
        }
      },
      end: finish,
    };
  },
};
