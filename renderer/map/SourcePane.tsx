import { useEffect, useState } from 'react';
import { useStore } from 'zustand';
import { CodeEditor, type Monaco } from '../editor/CodeEditor.tsx';
import { languageOf, registerLanguages } from './languages.ts';
import type { MapStore, Reading } from './store.ts';

/** The source, with the selected object's lines marked. The object under the cursor becomes the selection. */
export function SourcePane({ store, reading }: { store: MapStore; reading: Reading }) {
  const text = useStore(store, (state) => state.text);
  const selected = useStore(store, (state) => state.selection?.object);
  const target = useStore(store, (state) => state.target);
  const [editor, setEditor] = useState<Monaco.editor.IStandaloneCodeEditor>();
  const { map, owners } = reading;

  useEffect(() => {
    if (!editor || !target) return;
    editor.setPosition({ lineNumber: target.line, column: 1 });
    editor.revealLineNearTop(target.line);
  }, [editor, target]);

  useEffect(() => {
    if (!editor || !selected) return;
    const lines: Monaco.editor.IModelDeltaDecoration[] = [];
    // In the old syntax an object's lines may be anywhere.
    for (let line = owners.indexOf(selected); line >= 0; line = owners.indexOf(selected, line + 1)) {
      const startLineNumber = line;
      while (owners[line + 1] === selected) line++;
      const range = { startLineNumber, startColumn: 1, endLineNumber: line, endColumn: 1 };
      lines.push({
        range,
        options: {
          isWholeLine: true,
          className: 'map-selected-line',
          linesDecorationsClassName: 'map-selected-margin',
        },
      });
    }
    const decorations = editor.createDecorationsCollection(lines);
    return () => decorations.clear();
  }, [editor, owners, selected]);

  return (
    <CodeEditor
      label="Map source"
      language={languageOf(map.syntax)}
      value={text}
      markers={map.problems.list}
      onChange={store.getState().edit}
      onMount={(made, monaco) => {
        registerLanguages(monaco);
        made.updateOptions({
          occurrencesHighlight: 'off',
          quickSuggestions: false,
          stickyScroll: { enabled: false },
          // Nobody indents a map, and someone passing through by Tab must not change it.
          tabFocusMode: true,
        });
        made.getContainerDomNode().querySelector('[role=textbox]')?.setAttribute('data-region', '');
        made.onDidChangeCursorPosition(({ position }) => store.getState().moveCursor(position.lineNumber));
        setEditor(made);
      }}
    />
  );
}
