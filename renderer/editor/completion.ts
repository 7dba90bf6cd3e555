// TypeScript's suggestions. Monaco's own provider does not open at a quote, where the names of messages belong, and
// inside a string it overwrites the text after the cursor if the user has typed on while the worker was busy.
import * as monaco from 'monaco-editor/editor/editor.api';
import { getTypeScriptWorker } from 'monaco-editor/languages/features/typescript/register';

const { CompletionItemKind: Kind } = monaco.languages;
const KINDS: Record<string, monaco.languages.CompletionItemKind | undefined> = {
  keyword: Kind.Keyword,
  string: Kind.Constant,
  property: Kind.Field,
  method: Kind.Method,
  function: Kind.Function,
  class: Kind.Class,
  interface: Kind.Interface,
};

interface Entry {
  name: string;
  kind: string;
  sortText: string;
  replacementSpan?: { start: number };
}

const joined = (parts: { text: string }[] = []) => parts.map(({ text }) => text).join('');
/** Where each suggestion was asked for. */
const origins = new WeakMap<object, { uri: monaco.Uri; offset: number }>();

export const completion: monaco.languages.CompletionItemProvider = {
  triggerCharacters: ['.', "'", '"'],

  async provideCompletionItems(model, position, { triggerCharacter }) {
    // All is measured before the wait. Monaco itself allows for what is typed during it.
    const { uri } = model;
    const { lineNumber, column } = position;
    const [offset, line] = [model.getOffsetAt(position), model.getLineContent(lineNumber)];
    const word = model.getWordUntilPosition(position).startColumn;
    const toQuote = Math.max(0, line.slice(column - 1).search(/['"`]/));

    const worker = await (await getTypeScriptWorker())(uri);
    const entries: Entry[] = (await worker.getCompletionsAtPosition(String(uri), offset))?.entries ?? [];
    const atQuote = triggerCharacter === "'" || triggerCharacter === '"';
    const suggestions = entries
      .filter(({ replacementSpan }) => replacementSpan || !atQuote)
      .map(({ name, kind, sortText, replacementSpan: span }) => {
        const from = span ? column - Math.max(0, offset - span.start) : word;
        const range = new monaco.Range(lineNumber, from, lineNumber, column + (kind === 'string' ? toQuote : 0));
        const item = { label: name, insertText: name, sortText, kind: KINDS[kind] ?? Kind.Variable, range };
        origins.set(item, { uri, offset });
        return item;
      });
    return { suggestions };
  },

  async resolveCompletionItem(item) {
    const origin = origins.get(item);
    if (!origin || item.kind === Kind.Constant) return item;
    const worker = await (await getTypeScriptWorker())(origin.uri);
    const details = await worker.getCompletionEntryDetails(String(origin.uri), origin.offset, item.insertText);
    return { ...item, detail: joined(details?.displayParts), documentation: joined(details?.documentation) };
  },
};
