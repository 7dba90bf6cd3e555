// A JSON reader that keeps each member's bytes, and what it has read when it meets a fault.
import { printable, toLatin1 } from '../kit/index.ts';

export const MAX_DEPTH = 64;
export const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY, QUOTE, COMMA, COLON, BACKSLASH, NEWLINE] = [
  ...'{}[]",:\\\n',
].map((char) => char.charCodeAt(0));

export const isSpace = (char: number): boolean => char === 0x20 || char === NEWLINE || char === 0x0d || char === 0x09;

export type Scalar = string | number | boolean | null;

/** A value. In an object, its bytes start at its key. */
export interface Json {
  key?: string;
  at: number;
  end: number;
  kind: 'object' | 'array' | 'scalar';
  value?: Scalar;
  children: Json[];
}

export interface Parsed {
  root: Json | undefined;
  problem?: string;
}

const utf8 = new TextDecoder();
const LITERAL = /^(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?)$/;
const inLiteral = (char: number) =>
  char > 0x2a && ![COMMA, COLON, OPEN_ARRAY, CLOSE_ARRAY].includes(char) && char < 0x7b;

class Parser {
  pos = 0;
  problem: string | undefined;

  constructor(private readonly bytes: Uint8Array) {}

  private fail(wanted: string): undefined {
    const found = printable(toLatin1(this.bytes.subarray(this.pos, this.pos + 12)));
    this.problem ??= `The JSON needs ${wanted} at byte ${this.pos}, but ${found ? `reads "${found}"` : 'ends'}.`;
  }

  private peek(): number {
    while (isSpace(this.bytes[this.pos])) this.pos++;
    return this.bytes[this.pos];
  }

  private take(char: number): boolean {
    if (this.peek() !== char) return false;
    this.pos++;
    return true;
  }

  private string(): string | undefined {
    const { bytes, pos: at } = this;
    let end = at + 1;
    while (end < bytes.length && bytes[end] !== QUOTE) end += bytes[end] === BACKSLASH ? 2 : 1;
    if (end >= bytes.length) return this.fail('a string that ends');
    try {
      const text: string = JSON.parse(utf8.decode(bytes.subarray(at, end + 1)));
      this.pos = end + 1;
      return text;
    } catch {
      return this.fail('a string with valid escapes and no control characters');
    }
  }

  private scalar(): Scalar | undefined {
    if (this.peek() === QUOTE) return this.string();
    let end = this.pos;
    while (inLiteral(this.bytes[end])) end++;
    const word = toLatin1(this.bytes, this.pos, end);
    if (!LITERAL.test(word)) return this.fail('a value');
    const value: Scalar = JSON.parse(word);
    if (typeof value === 'number' && !Number.isFinite(value)) return this.fail('a number below 1e308');
    this.pos = end;
    return value === 0 ? 0 : value;
  }

  private member(depth: number): Json | undefined {
    if (this.peek() !== QUOTE) return this.fail('a member’s name in quotes');
    const at = this.pos;
    const key = this.string();
    if (key === undefined) return undefined;
    const value = this.take(COLON) ? this.value(depth) : this.fail('a colon');
    // A name without its value still tells which document this is.
    return Object.assign(value ?? { end: this.pos, kind: 'scalar' as const, children: [] }, { key, at });
  }

  value(depth: number): Json | undefined {
    const first = this.peek();
    const at = this.pos;
    if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) {
      const value = this.scalar();
      return value === undefined ? undefined : { at, end: this.pos, kind: 'scalar', value, children: [] };
    }
    if (depth === MAX_DEPTH) return this.fail(`no more than ${MAX_DEPTH} levels`);
    const [kind, closer] =
      first === OPEN_OBJECT ? (['object', CLOSE_OBJECT] as const) : (['array', CLOSE_ARRAY] as const);
    const children: Json[] = [];
    this.pos++;
    if (!this.take(closer)) {
      do {
        const child = kind === 'object' ? this.member(depth + 1) : this.value(depth + 1);
        if (child) children.push(child);
      } while (!this.problem && this.take(COMMA));
      if (!this.problem && !this.take(closer)) this.fail(`a comma or ${String.fromCharCode(closer)}`);
    }
    return { at, end: this.pos, kind, children };
  }

  finish(): void {
    if (this.peek() !== undefined) this.fail('nothing more');
  }
}

let latest: [Uint8Array, Parsed] | undefined;

/** The same bytes are read once, though both finding the message and decoding it ask. */
export function parse(bytes: Uint8Array): Parsed {
  if (latest?.[0] !== bytes) {
    const parser = new Parser(bytes);
    const root = parser.value(0);
    parser.finish();
    latest = [bytes, { root, problem: parser.problem }];
  }
  return latest[1];
}

export function plainValue({ kind, value, children }: Json): unknown {
  if (kind === 'scalar') return value;
  if (kind === 'array') return children.map(plainValue);
  return Object.fromEntries(children.map((child) => [child.key, plainValue(child)]));
}
