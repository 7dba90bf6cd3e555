// The display filter's grammar. It knows no field names: compile.ts does.
import { UsageError } from '../../protocols/kit/errors.ts';

export const LONGEST_FILTER = 10_000;
const DEEPEST = 100;

/** Says what is wrong, and where in the expression. */
export class FilterError extends UsageError {
  readonly at: number;
  readonly size: number;

  constructor(message: string, { at, size }: { at: number; size: number }) {
    super(message);
    this.at = at;
    this.size = size;
  }
}

export interface Token {
  kind: 'word' | 'string' | 'symbol' | 'end';
  /** A string's text has its escapes resolved; an operator's is its first spelling in OPERATORS. */
  text: string;
  at: number;
  size: number;
}

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'contains' | 'matches';

/** A field, perhaps cut to some of its bytes or bits: `bytes[1:2]`, `flags & 0x04`. */
export interface Operand {
  name: Token;
  slice?: Token;
  mask?: Token;
}

export type Expression =
  | { kind: 'and' | 'or'; parts: Expression[] }
  | { kind: 'not'; part: Expression }
  | { kind: 'present'; operand: Operand }
  | { kind: 'compare'; operand: Operand; comparison: Comparison; value: Token }
  | { kind: 'in'; operand: Operand; items: { from: Token; to?: Token }[] };

const OPERATORS = [
  ['==', 'eq'],
  ['!=', 'ne'],
  ['<', 'lt'],
  ['<=', 'le'],
  ['>', 'gt'],
  ['>=', 'ge'],
  ['contains'],
  ['matches', '~'],
  ['&&', 'and'],
  ['||', 'or'],
  ['!', 'not'],
  ['in'],
];
const SPELLINGS = new Map(OPERATORS.flatMap((spellings) => spellings.map((spelling) => [spelling, spellings[0]])));
const COMPARISONS = OPERATORS.slice(0, 8).map(([first]) => first);
const TOKEN =
  /\s*(?:("(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?)|((?:[\p{L}\d_:+/-]|\.(?!\.))+)|(==|!=|<=|>=|&&|\|\||\.\.|\S))/suy;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\', '"': '"', "'": "'" };

/** Other escapes keep their backslash, so that a pattern such as "\d+" needs no doubling. */
const unquote = (quoted: string) =>
  quoted
    .slice(1, -1)
    .replace(/\\(x[\da-f]{2}|.)/gis, (whole, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? whole),
    );

const escaped = (char: string) =>
  `\\${Object.keys(ESCAPES).find((key) => ESCAPES[key] === char) ?? `x${char.charCodeAt(0).toString(16).padStart(2, '0')}`}`;

export const quote = (text: string): string => `"${text.replace(/["\\\p{Cc}]/gu, escaped)}"`;

/** A name as a filter spells it: bare where it can be, else in quotes. */
export const literal = (text: string): string =>
  /^[a-z][\w-]*$/i.test(text) && !SPELLINGS.has(text.toLowerCase()) ? text : quote(text);

/** A string that lacks its closing quote is an error, unless the expression is still being typed. */
export function tokenise(source: string, unfinished = false): Token[] {
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(source));) {
    const [, quoted, word, symbol] = match;
    const text = quoted ?? word ?? symbol;
    const place = { at: TOKEN.lastIndex - text.length, size: text.length };
    const operator = SPELLINGS.get(text.toLowerCase());
    if (quoted) {
      const closed = /^(["'])(?:\\.|[^\\])*\1$/s.test(quoted);
      if (!closed && !unfinished) throw new FilterError(`This string has no closing ${quoted[0]}.`, place);
      tokens.push({ kind: 'string', text: unquote(closed ? quoted : `${quoted}"`), ...place });
    } else tokens.push({ kind: word && !operator ? 'word' : 'symbol', text: operator ?? text, ...place });
  }
  return [...tokens, { kind: 'end', text: '', at: source.length, size: 0 }];
}

export const isComparison = ({ kind, text }: Token): boolean => kind === 'symbol' && COMPARISONS.includes(text);

class Parser {
  private index = 0;
  private depth = 0;

  constructor(private readonly tokens: Token[]) {}

  whole(): Expression {
    const expression = this.either();
    if (this.next.kind === 'end') return expression;
    if (this.next.text === '=') throw new FilterError('Compare with ==, not =.', this.next);
    if (this.next.text === ')') throw new FilterError('This ) closes nothing.', this.next);
    throw this.expected('&& or || between two tests (put a name with spaces in quotes)');
  }

  private get next(): Token {
    return this.tokens[this.index];
  }

  private accept(symbol: string): boolean {
    const found = this.next.kind === 'symbol' && this.next.text === symbol;
    if (found) this.index++;
    return found;
  }

  private expected(what: string): FilterError {
    const { kind, text } = this.next;
    return new FilterError(
      `Expected ${what}, but ${kind === 'end' ? 'the filter ends' : `found "${text}"`}.`,
      this.next,
    );
  }

  private value(what: string, kinds = ['word', 'string']): Token {
    if (!kinds.includes(this.next.kind)) throw this.expected(what);
    return this.tokens[this.index++];
  }

  private joined(kind: 'and' | 'or', symbol: string, part: () => Expression): Expression {
    const parts = [part()];
    while (this.accept(symbol)) parts.push(part());
    return parts.length === 1 ? parts[0] : { kind, parts };
  }

  private either(): Expression {
    return this.joined('or', '||', () => this.joined('and', '&&', () => this.unary()));
  }

  private unary(): Expression {
    if (++this.depth > DEEPEST) throw new FilterError(`A filter may nest ${DEEPEST} deep at most.`, this.next);
    let expression: Expression;
    if (this.accept('!')) expression = { kind: 'not', part: this.unary() };
    else if (this.accept('(')) {
      expression = this.either();
      if (!this.accept(')')) throw this.expected('a closing )');
    } else expression = this.test();
    this.depth--;
    return expression;
  }

  private test(): Expression {
    const operand: Operand = { name: this.value('a field name', ['word']) };
    if (this.accept('[')) {
      operand.slice = this.value('an offset, or offset:length', ['word']);
      if (!this.accept(']')) throw this.expected('a closing ]');
    }
    if (this.accept('&')) operand.mask = this.value('a mask such as 0x04', ['word']);
    if (isComparison(this.next)) {
      const comparison = this.tokens[this.index++].text as Comparison;
      return { kind: 'compare', operand, comparison, value: this.value('a value') };
    }
    if (this.accept('in')) return this.set(operand);
    if (this.tokens[this.index + 1]?.text === 'in' && this.accept('!') && this.accept('in')) {
      return {
        kind: 'and',
        parts: [
          { kind: 'present', operand },
          { kind: 'not', part: this.set(operand) },
        ],
      };
    }
    return { kind: 'present', operand };
  }

  private set(operand: Operand): Expression {
    if (!this.accept('{')) throw this.expected('a set such as {3, 4}');
    const items = [];
    do {
      const from = this.value(items.length > 0 ? 'a value or a closing }' : 'a value');
      items.push({ from, to: this.accept('..') ? this.value('the end of the range') : undefined });
      this.accept(',');
    } while (!this.accept('}'));
    return { kind: 'in', operand, items };
  }
}

export function parseFilter(source: string): Expression {
  if (source.length > LONGEST_FILTER) {
    throw new FilterError(`A filter may have ${LONGEST_FILTER} characters at most.`, { at: LONGEST_FILTER, size: 1 });
  }
  return new Parser(tokenise(source)).whole();
}
