// Adds calls to compiled code, so that an endless loop can be broken and any `throw` traced to its line.
import { parse } from 'sucrase/dist/parser/index.js';
import { TokenType } from 'sucrase/dist/parser/tokenizer/types.js';

/** What the added code calls, as `__guards`. */
export interface Guards {
  /** Called as a loop begins. What it returns is called before each round. */
  loop(line: number): () => void;
  throwing(line: number): void;
}

const { _case, _continue, _do, _for, _throw, _while, colon, dot, name, parenL } = TokenType;
const OPENING = [parenL, TokenType.braceL, TokenType.dollarBraceL];
const CLOSING = [TokenType.parenR, TokenType.braceR];
/** Goes before a loop's body. With its own `else`, it takes none from an `if` around the loop. */
const EACH_ROUND = ' if(__round());else ';

/** Adds no line. Every addition is a prefix to a statement, so there is no need to know where one ends. */
export function addGuards(code: string, { loops }: { loops: boolean }): string {
  const { tokens } = parse(code, false, false, false);
  const textOf = (i: number) => code.slice(tokens[i].start, tokens[i].end);
  const lineAt = (at: number) => code.slice(0, at).split('\n').length;
  const labels = new Set(tokens.flatMap(({ type }, i) => (type === _continue ? textOf(i + 1) : [])));
  const isLabel = (i: number) =>
    tokens[i]?.type === name &&
    tokens[i + 1].type === colon &&
    labels.has(textOf(i)) &&
    ![_case, dot].includes(tokens[i - 1]?.type);

  const additions: { at: number; text: string }[] = [];
  /** The bracket depths of each `do` that waits for its `while`, and of each loop whose head is still open. */
  const dos: number[] = [];
  const heads: number[] = [];
  let depth = 0;
  for (const [i, { type, start, end }] of tokens.entries()) {
    if (OPENING.includes(type)) depth++;
    else if (CLOSING.includes(type)) {
      if (heads.at(-1) !== --depth) continue;
      heads.pop();
      additions.push({ at: end, text: EACH_ROUND });
    } else if (type === _throw) additions.push({ at: end, text: ` __guards.throwing(${lineAt(start)}),` });
    else if (type === _while && dos.at(-1) === depth && tokens[i - 1].type !== _do) dos.pop();
    else if (loops && (type === _do || type === _for || type === _while)) {
      let first = i;
      while (isLabel(first - 2)) first -= 2;
      additions.push({ at: tokens[first].start, text: `for(const __round of[__guards.loop(${lineAt(start)})])` });
      (type === _do ? dos : heads).push(depth);
      if (type === _do) additions.push({ at: end, text: EACH_ROUND });
    }
  }
  return additions.reduceRight((text, added) => text.slice(0, added.at) + added.text + text.slice(added.at), code);
}
