// Hex as people paste it and programs log it, one read a line, perhaps after a time and a direction.
import type { Dir } from '../../../protocols/kit/link.ts';
import { Clock, DATE, STAMP } from './clock.ts';
import { dumpRow, isGutter, looseHex } from './hex.ts';
import { isComment, type LogFormat, tidy } from './lines.ts';

// `09:15:02` alone is three bytes.
const TIME = new RegExp(String.raw`^[[(]?(${STAMP})(?:[\])]|:?(?=\s+\S))\s*(?:-> )?`, 'i');
const DATE_ALONE = new RegExp(String.raw`^(?=.*\d{4})${DATE}(?:$|[ T])`);
const TX_WORDS = 'txd?|sen[dt]|sending|write|request|req|query';
const RX_WORDS = 'rxd?|recv|received?|read|response|resp|reply';
// Modbus Poll numbers its lines: `Tx:000012-01 03`.
const WORD = new RegExp(
  String.raw`(?:^|[\s[(<])(?:(${TX_WORDS})|${RX_WORDS})(?![\w'])[\])>]?\s*(?:[:=]\s*(?:\d{3,}-)?|[-<>]+\s)?`,
  'i',
);
const ARROW = /^(?:(-+>|>+\s|=>|→)|<-+|<+\s|<=|←)/;
const CUT_SHORT = /\.\.\. ?(?:\d+ more bytes?)?\s*>?$/;

/** The time and direction at the start of a line, and what follows them. */
export function leadOf(line: string): { stamp?: string; dir?: Dir; rest: string } {
  const time = TIME.exec(line.slice(0, 100));
  const rest = line.slice(time?.[0].length);
  const label = WORD.exec(rest.slice(0, 200)) ?? ARROW.exec(rest);
  if (!label) return { stamp: time?.[1], rest };
  return { stamp: time?.[1], dir: label[1] ? 'tx' : 'rx', rest: rest.slice(label.index + label[0].length).trim() };
}

function parse(line: string): { stamp?: string; dir?: Dir; bytes?: ArrayLike<number>; cut?: boolean } {
  // Text protocols and JSON begin their lines like this, however much hex follows.
  if (/^(?:[:!@?]|>[^\s>]|\{?\s*"\w+"\s*:)/.test(line)) return {};
  const { stamp, dir, rest } = leadOf(
    line
      .replace(/(?:\s#|\/\/|\s;\s*[a-z]{3}).*/i, '')
      .replace(/\/\*.*?\*\//g, ' ')
      .trim(),
  );
  if (DATE_ALONE.test(rest)) return {};
  const hex = rest.replace(/^<Buffer\b/, '').replace(CUT_SHORT, '');
  const row = /\s\s|\t/.test(rest) && rest.length < 400 ? dumpRow(rest) : undefined;
  const shown = row?.gutter && isGutter(row.gutter.replace(/^\|(.*)\|$/, '$1'), row.bytes) ? row.bytes : undefined;
  // mbpoll puts what it sends in square brackets, and what it receives in angle ones.
  const brackets = /^(?:\[..\]){4}/.test(hex) ? 'tx' : /^(?:<..>){4}/.test(hex) ? 'rx' : undefined;
  return { stamp, dir: dir ?? brackets, bytes: shown ?? looseHex(hex), cut: !shown && CUT_SHORT.test(rest) };
}

export const looseHexLog: LogFormat = {
  id: 'hex',
  name: 'Hex',
  recognise(sample) {
    const lines = sample.filter((line) => !isComment(line) && /\w/.test(line)).slice(0, 200);
    const good = lines.filter((line) => parse(line).bytes?.length);
    // Readings such as `1,20,3` are text, not bytes that have lost their zeros.
    if (good.every((line) => /^[\d\s,;[\]-]+$/.test(line)) && good.some((line) => /(?<!\d)\d(?!\d)/.test(line)))
      return false;
    const sizeOf = (some: string[]) => some.reduce((size, line) => size + line.length, 0);
    // A title may be longer than the one frame under it.
    const titled = lines.length - good.length <= 3 && good.some((line) => (parse(line).bytes?.length ?? 0) > 2);
    const labelled = good.filter((line) => parse(line).dir).length >= Math.max(2, lines.length / 10);
    return good.length > 0 && (sizeOf(good) >= sizeOf(lines) * 0.6 || titled || labelled);
  },
  read(log) {
    const clock = new Clock(log.out);
    /** A labelled read may run on over the lines below it. */
    let lastDir: Dir | undefined;
    return {
      line(text) {
        const line = tidy(text);
        if (line === '' || isComment(line)) return;
        const { stamp, dir, bytes, cut } = parse(line);
        if (!bytes) return log.skip('it is not hex, at two digits a byte');
        if (stamp) clock.stamp(stamp);
        if (cut) log.warn('ends in "...", so some of its bytes are missing');
        lastDir = dir ?? lastDir;
        log.out.add(clock.now, lastDir, Uint8Array.from(bytes));
      },
    };
  },
};
