// What can come next in a filter that is being typed.
import { hexNumber, nameKey, type Protocol } from '../../protocols/kit/index.ts';
import { fieldsOf, findField, type NamedValue } from './fields.ts';
import { isComparison, literal, type Token, tokenise } from './parse.ts';

export interface Suggestion {
  text: string;
  hint: string;
}

/** A suggestion replaces the characters from `from` up to `to`. */
export interface Completion {
  from: number;
  to: number;
  suggestions: Suggestion[];
}

const MOST = 200;
const listed = (hints: Record<string, string>): Suggestion[] =>
  Object.entries(hints).map(([text, hint]) => ({ text, hint }));

const JOINS = listed({ '&&': 'and', '||': 'or' });
const EQUALITY = listed({ '==': 'equals', '!=': 'differs from', in: 'is in a set, such as {1, 3..5}' });
const ORDER = listed({ '<': 'less than', '<=': 'at most', '>': 'greater than', '>=': 'at least' });
const SEARCH = listed({ contains: 'has this in it', matches: 'fits a regular expression' });

function operators({ infos }: NamedValue): Suggestion[] {
  const numeric = infos.some(({ kind }) => kind === 'number');
  const wordy = infos.some(({ kind, names }) => names || (kind !== 'number' && kind !== 'boolean'));
  return [...EQUALITY, ...(numeric ? ORDER : []), ...(wordy ? SEARCH : []), ...JOINS];
}

function values({ infos }: NamedValue): Suggestion[] {
  const all = infos.flatMap(({ kind, choices, names, hex }): Suggestion[] => {
    if (kind === 'boolean') return listed({ true: '', false: '' });
    if (choices) return choices.map((choice) => ({ text: literal(choice), hint: '' }));
    return (names ?? []).map(({ name, raw }) => ({ text: literal(name), hint: hex ? hexNumber(raw) : String(raw) }));
  });
  return [...new Map(all.map((value) => [value.text, value])).values()];
}

function names(protocol: Protocol, typed: string): Suggestion[] {
  const prefix = `${protocol.id}.`;
  const qualified = typed.toLowerCase().startsWith(prefix);
  return [...fieldsOf(protocol)].map(([name, { label, infos }]) => ({
    text: qualified && !name.startsWith(prefix) ? prefix + name : name,
    hint: infos[0].unit ? `${label} (${infos[0].unit})` : label,
  }));
}

const isSymbol = (token: Token | undefined, ...texts: string[]) =>
  token?.kind === 'symbol' && texts.includes(token.text);

/** The tokens of the test that the caret is in, from its field name on. */
function currentTest(before: Token[]): Token[] {
  const test = before.slice(before.findLastIndex((token) => isSymbol(token, '&&', '||', '(')) + 1);
  const start = test.findIndex((token) => !isSymbol(token, '!'));
  return start < 0 ? [] : test.slice(start);
}

function candidates(protocol: Protocol, test: Token[], typed: string): Suggestion[] {
  if (test.length === 0) return names(protocol, typed);
  let field: NamedValue;
  try {
    field = findField(protocol, test[0].text);
  } catch {
    return [];
  }
  const last = test.at(-1)!;
  const has = (...texts: string[]) => test.some((token) => isSymbol(token, ...texts));
  if (isSymbol(last, 'matches', 'in', '[', '&', '!')) return [];
  if (isComparison(last) || (has('{') && !has('}'))) return values(field);
  if (has('}', ')') || test.some(isComparison)) return JOINS;
  return has('[') && !has(']') ? [] : operators(field);
}

export function complete(source: string, caret: number, protocol: Protocol): Completion {
  const tokens = tokenise(source, true).slice(0, -1);
  // The start of an operator counts as a word that is being typed; a bracket or a whole operator does not.
  const typing = tokens.find(
    (token) =>
      token.at < caret &&
      caret <= token.at + token.size &&
      (token.kind !== 'symbol' || /\w/.test(source[token.at]) || isSymbol(token, '=', '|', '&')),
  );
  const [from, to] = typing ? [typing.at, typing.at + typing.size] : [caret, caret];
  const typed = source.slice(from, caret).replace(/^["']|["']$/g, '');
  const key = nameKey(typed);
  const rank = ({ text, hint }: Suggestion) => {
    const own = nameKey(text.replace(/^"|"$/g, ''));
    return [own === key, own.startsWith(key), own.includes(key), nameKey(hint).startsWith(key)].indexOf(true);
  };
  const suggestions = candidates(protocol, currentTest(tokens.filter(({ at }) => at < from)), typed)
    .filter((suggestion) => rank(suggestion) >= 0)
    .sort((a, b) => rank(a) - rank(b));
  return { from, to, suggestions: suggestions.slice(0, MOST) };
}
