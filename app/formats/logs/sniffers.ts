// Logs of the programs that sit between a host program and its serial port.
import { Clock } from './clock.ts';
import { Gather } from './gather.ts';
import { dumpRow, hexPairs } from './hex.ts';
import { type LogFormat, opensWith, tidy } from './lines.ts';
import { Sides } from './sides.ts';

const JPN_STAMP = /^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d+):(?: (\S+))?$/;
const JPN_ROW = /^(?:[\dA-F]{8}\t)?([\dA-F]{2}(?: [\dA-F]{2})*)(?: *\t.*)?$/i;
const JPN_EXTRAS = /^(?:[\dA-F]{8}\t[\dA-F]{2}\b|[\dA-F]{2}[\dA-F ]{45}\t)/i;
const JPN_ALIAS = /^[\w/.-]+$/;

/** The names of the ports: after a time stamp, or alone on the line above a row. */
function jpnAliases(sample: string[]): string[] {
  const stamps = sample.map((line) => JPN_STAMP.exec(line)).filter((stamp) => stamp !== null);
  if (stamps.length > 0) return stamps.flatMap((stamp) => stamp[2] ?? []);
  return sample.filter((line, i) => JPN_ALIAS.test(line) && !hexPairs(line) && JPN_ROW.test(sample[i + 1] ?? ''));
}

export const jpnevulator: LogFormat = {
  id: 'jpnevulator',
  name: 'jpnevulator log',
  recognise(sample) {
    if (!opensWith(sample, JPN_ROW)) return false;
    if (opensWith(sample, JPN_STAMP) || opensWith(sample, JPN_EXTRAS)) return true;
    const aliases = new Set(jpnAliases(sample));
    return aliases.size === 2 && sample.slice(1).every((line) => aliases.has(line) || JPN_ROW.test(line));
  },
  read(log, sample) {
    const clock = new Clock(log.out);
    const aliases = new Set(jpnAliases(sample));
    const sides = new Sides(log, [...aliases]);
    const read = new Gather(log.out);
    return {
      line(text) {
        const line = tidy(text);
        const bytes = hexPairs(JPN_ROW.exec(line)?.[1] ?? '');
        if (bytes?.length) return read.add(bytes);
        const stamp = JPN_STAMP.exec(line);
        if (stamp) read.start(clock.stamp(stamp[1]), stamp[2] ? sides.of(stamp[2]) : undefined);
        else if (aliases.has(line)) read.start(clock.now, sides.of(line));
        else log.skip('it is neither a header nor a row of hex');
      },
      end: () => read.flush(),
    };
  },
};

const INTERCEPT_STAMP = /^([<>]\s*)?\[(\d\d:\d\d) (\d\d\.\d+)\]\s*/;
const INTERCEPT_BYTE = /^[<>]\s+0x([\da-f]{2})(?:\s+\(.*)?$/i;
const INTERCEPT_ITEM = String.raw`([\da-f]{2})(?:\((?:\[\w+\]|.)\))?`;
const INTERCEPT_LINE = new RegExp(`^[<>]\\s+${INTERCEPT_ITEM}(?::${INTERCEPT_ITEM})*:?$`, 'i');
const INTERCEPT_NICE = /^[<>]\s+((?:[\da-f]{2} +)+)\|/i;

const withoutStamp = (line: string): string => line.replace(INTERCEPT_STAMP, '$1');

function interceptedHex(line: string): string | undefined {
  if (!INTERCEPT_LINE.test(line)) return (INTERCEPT_BYTE.exec(line) ?? INTERCEPT_NICE.exec(line))?.[1];
  return Array.from(line.matchAll(new RegExp(INTERCEPT_ITEM, 'gi')), (item) => item[1]).join('');
}

export const interceptty: LogFormat = {
  id: 'interceptty',
  name: 'interceptty log',
  recognise(sample) {
    const lines = sample.map(withoutStamp);
    // `< 01:03` alone could be anyone's hex, in which the arrows mean the opposite.
    const own = lines.filter((line) => interceptedHex(line) && /0x|[(|]/i.test(line));
    return own.length >= lines.filter((line) => /^[<>]/.test(line)).length / 2 && opensWith(own, /^/);
  },
  read(log) {
    const clock = new Clock(log.out);
    const read = new Gather(log.out);
    return {
      line(text) {
        const stamp = INTERCEPT_STAMP.exec(tidy(text));
        const line = withoutStamp(tidy(text));
        const bytes = hexPairs(interceptedHex(line) ?? '');
        if (!bytes?.length) return log.skip('it is not "<" or ">" followed by bytes');
        const dir = line.startsWith('<') ? 'tx' : 'rx';
        if (stamp || dir !== read.dir) read.start(stamp ? clock.stamp(`${stamp[2]}:${stamp[3]}`) : clock.now, dir);
        read.add(bytes);
      },
      end: () => read.flush(),
    };
  },
};

const SPY_LINE = /^(\d{6,}\.\d{3}) (Q-[TR]X|[A-Z]{2,4})\b\s*(?:([\dA-F]{4,})\s+)?(.*)$/i;
const SPY_EMPTY = '<empty>';

export const pySerialSpy: LogFormat = {
  id: 'pyserial-spy',
  name: 'pySerial spy log',
  recognise: (sample) =>
    opensWith(sample, /^\d{6,}\.\d{3} (?:Q-[TR]X |(?:RTS|DTR) |[TR]X {3}[\dA-F]{4} {2}|[TR]X {3}<empty>)/i),
  read(log) {
    const read = new Gather(log.out);
    return {
      line(text) {
        const found = SPY_LINE.exec(tidy(text));
        if (!found) return log.skip('it is not a line of the spy');
        const [, time, label, offset, row] = found;
        const dir = label.toLowerCase();
        if ((dir !== 'tx' && dir !== 'rx') || row === SPY_EMPTY) return;
        const bytes = offset && dumpRow(row)?.bytes;
        if (!bytes) return log.skip('its bytes are not hex');
        if (parseInt(offset, 16) === 0 || dir !== read.dir) read.start(Number(time), dir);
        if (parseInt(offset, 16) !== read.count)
          log.warn(`is at offset ${offset}, but ${read.count} bytes came before it`);
        read.add(bytes);
      },
      end: () => read.flush(),
    };
  },
};
