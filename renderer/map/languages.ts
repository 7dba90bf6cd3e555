// Highlighting for the two syntaxes.
import type { MapDocument } from '../../protocols/gma-map/model.ts';
import type { Monaco } from '../editor/CodeEditor.tsx';

type Rules = Monaco.languages.IMonarchLanguageRule[];

const HEADER: Rules[number] = [/^__MAPPER__:\d+/, 'keyword'];

const RULES: Record<MapDocument['syntax'], Rules> = {
  tcl: [
    HEADER,
    [/^[MPIF](?=\s)/, 'keyword'],
    [/([A-Z_]+)(:\S+)/, ['type', 'comment']],
    [/-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?(?=[\s}"]|$)/, 'number'],
    [/[{}"]/, 'delimiter'],
    [/([^\s{}"\\]|\\.)+/, 'string'],
  ],
  json: [
    HEADER,
    [/^«[^»]*»/, 'keyword'],
    [/"([^"\\]|\\.)*"(?=\s*:)/, 'type'],
    [/"([^"\\]|\\.)*"/, 'string'],
    [/-?\d+(\.\d+)?([eE][-+]?\d+)?/, 'number'],
    [/true|false|null/, 'keyword'],
  ],
};

export const languageOf = (syntax: string): string => `gma-map-${syntax}`;

export function registerLanguages({ languages }: typeof Monaco): void {
  for (const [syntax, root] of Object.entries(RULES)) {
    const id = languageOf(syntax);
    if (languages.getLanguages().some((language) => language.id === id)) continue;
    languages.register({ id });
    languages.setMonarchTokensProvider(id, { tokenizer: { root } });
  }
}
