// Bytes as programs spell them: C arrays and Python literals.
import { Clock } from './clock.ts';
import { Gather } from './gather.ts';
import { isComment, type LogFormat, tidy } from './lines.ts';
import { leadOf } from './loose-hex.ts';

const ESCAPES: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '\\': 92, "'": 39, '"': 34 };

/** The bytes of the text between a literal's quotes; undefined if an escape is broken or a character is not ASCII. */
export function unescape(text: string): number[] | undefined {
  const bytes = [];
  for (const [char, hex, octal, letter] of text.matchAll(/\\x([\da-f]{2})|\\([0-7]{1,3})|\\(.)|./gis)) {
    if (hex) bytes.push(parseInt(hex, 16));
    else if (octal) bytes.push(parseInt(octal, 8));
    else if (letter) bytes.push(ESCAPES[letter]);
    else bytes.push(char < '\x80' ? char.charCodeAt(0) : NaN);
  }
  return bytes.every((byte) => byte < 256) ? bytes : undefined;
}

const PYTHON_LITERAL = /(?<![\w'"])b(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")/gi;

export const pythonBytes: LogFormat = {
  id: 'python',
  name: 'Python bytes',
  recognise(sample) {
    const lines = sample.filter((line) => !isComment(line) && /\w/.test(line));
    const literals = lines.filter((line) => line.search(PYTHON_LITERAL) >= 0).length;
    return (
      literals > 0 &&
      literals >= (lines.length - 2) / 2 &&
      !lines.some((line) => /^[>@{:!]\S/.test(line) && !line.startsWith('>>'))
    );
  },
  read(log) {
    const clock = new Clock(log.out);
    return {
      line(text) {
        const line = tidy(text);
        if (isComment(line) || /^(?:\w+ *= *)?[[\](),]*$/.test(line)) return;
        const literals = [...line.matchAll(PYTHON_LITERAL)];
        if (literals.length === 0) return log.skip("it has no b'...' literal");
        const { stamp, dir } = leadOf(line.slice(0, literals[0].index).replace(/^>>> /, ''));
        if (stamp) clock.stamp(stamp);
        const parts = literals.map((literal) => unescape(literal[1] ?? literal[2]));
        if (parts.includes(undefined)) return log.skip('a literal has a broken escape or a character beyond ASCII');
        if (/(?<!\w)b['"]/.test(line.replace(PYTHON_LITERAL, '')))
          log.warn('has a literal without its closing quote, which was skipped');
        for (const bytes of parts) log.out.add(clock.now, dir, Uint8Array.from(bytes ?? []));
      },
    };
  },
};

const C_TOKEN = /\/\/.*|\/\*|\*\/|[{},]|'(?:[^'\\]|\\.[^']*)'|"(?:[^"\\]|\\.)*"|\([\w ]+\)|[^\s{},/*]+|\S/g;
/** A list on one line, as Python and JavaScript print it: `[1, 3, 0x10]`. */
const LIST = /\[((?:\s*(?:0x[\da-f]+|[1-9]\d*|0)\s*,)+\s*(?:0x[\da-f]+|[1-9]\d*|0)?\s*)\]/gi;
const DECLARATION = /(?:\[\w*\]|\b(?:u?int8_t|char|byte)\b)[^{"]*=\s*(?:\{|$)|byte\[\]\s*\{|^[\w ]+=\s*\{/;

function cValue(token: string): number {
  if (token.startsWith("'")) {
    const bytes = unescape(token.slice(1, -1).replace(/^\\x(.)$/, '\\x0$1'));
    return bytes?.length === 1 ? bytes[0] : NaN;
  }
  const digits = token.replace(/[ul]+$/i, '');
  if (/^0[0-7]+$/.test(digits)) return parseInt(digits, 8);
  // Java's bytes are signed.
  if (/^-[1-9]\d*$/.test(digits) && Number(digits) >= -128) return 256 + Number(digits);
  return /^(?:0x[\da-f]+|0b[01]+|[1-9]\d*|0)$/i.test(digits) ? Number(digits) : NaN;
}

export const cArray: LogFormat = {
  id: 'c-array',
  name: 'C array',
  recognise(sample) {
    const opening = sample.slice(0, 30).map((line) => line.slice(0, 4096));
    const text = opening.join('\n');
    if (opening.some((line) => DECLARATION.test(line))) return text.includes('{');
    // Bare braces may as well hold hex without its 0x.
    const bare =
      /^(?:bytes\(|bytearray\(|\w+ = )?\{\s*(?:(?:0x[\da-f]+|[1-9]\d*|0|'.{1,4}')u?\s*(?:,\s*|(?=\})))+(?:\}|\/[/*]|(?![^]))/im;
    return bare.test(text.replace(LIST, '{$1}'));
  },
  read(log) {
    const read = new Gather(log.out);
    let depth = 0;
    let inComment = false;
    return {
      line(text) {
        let line = tidy(text);
        if (!inComment && line.startsWith('#')) return;
        if (depth === 0) line = line.replace(LIST, '{$1}');
        let code = depth > 0 || inComment || /[{};=]|\/[/*]/.test(line);
        for (C_TOKEN.lastIndex = 0; ;) {
          if (inComment) {
            const close = line.indexOf('*/', C_TOKEN.lastIndex);
            if (close < 0) break;
            [inComment, C_TOKEN.lastIndex] = [false, close + 2];
          }
          const token = C_TOKEN.exec(line)?.[0];
          if (token === undefined) break;
          if (token === '/*') inComment = true;
          else if (token === '{' || token === '}') {
            depth = Math.max(0, depth + (token === '{' ? 1 : -1));
            read.flush();
          } else if (depth === 0) code &&= !/^0x/i.test(token) || /[;=]/.test(line);
          else if (token !== ',' && !/^(?:\/\/|\([a-z])/.test(token)) {
            const value = cValue(token);
            if (value < 256) read.add([value]);
            else log.warn(`has "${token.slice(0, 40)}", which is not a byte and was skipped`);
          }
        }
        if (!code) log.skip('it is outside the braces');
      },
      end() {
        if (depth > 0) log.warn('ends the file before the closing brace');
        read.flush();
      },
    };
  },
};
