import { concat } from '../../../protocols/kit/bytes.ts';
import { Clock, STAMP } from './clock.ts';
import { Gather } from './gather.ts';
import { hexPairs } from './hex.ts';
import { type Log, type LogFormat, opensWith, tidy } from './lines.ts';
import { Sides } from './sides.ts';

const HEADER = /^Docklight.* Log File \((\w+)\)/i;
const ENTRY = new RegExp(String.raw`^\s*(${STAMP})? ?\[([^\]]{1,60})\] -(?: |$)`, 'i');
const CONTROLS =
  'NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US'.split(
    ' ',
  );
const CODES = new Map([...CONTROLS.map((name, code) => [name, code] as const), ['TAB', 9], ['DEL', 127]]);
const CONTROL = new RegExp(`<(${[...CODES.keys()].join('|')})>`);

const RADIXES: Record<string, { radix: number; words: RegExp }> = {
  hex: { radix: 16, words: /^[\da-f]{2}(?: |$)/i },
  decimal: { radix: 10, words: /^[0-2]\d\d(?: |$)/ },
  binary: { radix: 2, words: /^[01]{8}(?: |$)/ },
};

/** A comment follows the data after an extra space. */
const withoutComment = (data: string): string => data.split(/ {2}| \[/, 1)[0].trim();

function numbers(data: string, mode: string): ArrayLike<number> | undefined {
  const text = withoutComment(data);
  if (mode === 'hex') return hexPairs(text);
  const { radix, words } = RADIXES[mode];
  const parts = text.split(' ').filter(Boolean);
  const bytes = parts.map((word) => (words.test(word) ? parseInt(word, radix) : NaN));
  return bytes.every((byte) => byte < 256) ? bytes : undefined;
}

const characters = (data: string, log: Log): Uint8Array =>
  concat(data.split(CONTROL).map((part, i) => (i % 2 === 1 ? [CODES.get(part) ?? 0] : log.bytesOf(part))));

/** A paste has no header to name its radix. */
function guessMode(sample: string[]): string {
  const entries = sample.filter((line) => ENTRY.test(line)).map((line) => line.replace(ENTRY, ''));
  const fits = (mode: string) => entries.filter((data) => RADIXES[mode].words.test(data) && numbers(data, mode)).length;
  return Object.keys(RADIXES).find((mode) => fits(mode) >= entries.length / 2) ?? 'ascii';
}

export const docklight: LogFormat = {
  id: 'docklight',
  name: 'Docklight log',
  recognise: (sample) =>
    opensWith(sample, HEADER) ||
    sample.slice(0, 30).some((line) => {
      const entry = ENTRY.exec(line);
      // Programs log in the same shape: `12:00:01 [INFO] - started`.
      return entry && (/^[tr]x$/i.test(entry[2]) || hexPairs(withoutComment(line.slice(entry[0].length)))?.length);
    }),
  read(log, sample) {
    const clock = new Clock(log.out);
    const sides = new Sides(
      log,
      sample.flatMap((line) => ENTRY.exec(line)?.[2] ?? []),
    );
    const read = new Gather(log.out);
    let mode = guessMode(sample);
    let inEntry = false;
    return {
      line(text) {
        const header = HEADER.exec(tidy(text));
        if (header) {
          mode = header[1].toLowerCase();
          inEntry = false;
          return;
        }
        const entry = ENTRY.exec(text);
        if (entry) {
          read.start(entry[1] ? clock.stamp(entry[1]) : clock.now, sides.of(entry[2]));
          inEntry = true;
        } else if (!inEntry) return log.skip('it is outside any [TX] or [RX] entry');
        else if (tidy(text) === '') return;
        const data = entry ? text.slice(entry[0].length) : text;
        if (!Object.hasOwn(RADIXES, mode)) {
          if (!entry && data.startsWith(' ')) log.warn('starts with a space, like a comment, but was read as data');
          return read.add(characters(data.replace(/(<(?:CR|LF)>)\s+$/, '$1'), log));
        }
        const bytes = numbers(tidy(data), mode);
        const comment = !entry && data.startsWith(' ') && !(bytes && /\d/.test(data));
        if (comment) return;
        if (bytes) read.add(bytes);
        else log.skip(`its bytes are not ${mode}`);
      },
      end: () => read.flush(),
    };
  },
};
