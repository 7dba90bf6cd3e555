import { useEffect, useEffectEvent, useRef } from 'react';
import type { CodeEditorProps, Marker } from './CodeEditor.tsx';
import { addTypes, monaco } from './monaco.ts';

let models = 0;

export default function MonacoEditor(props: CodeEditorProps) {
  const { label, language, value, readOnly = false, markers, types } = props;
  const container = useRef<HTMLDivElement>(null);
  const editor = useRef<monaco.editor.IStandaloneCodeEditor>(null);
  /** The text as the parent knows it, which spares reading a large model back to compare. */
  const known = useRef(value);

  const create = useEffectEvent(() => {
    const uri = monaco.Uri.parse(`file:///file-${++models}${language === 'typescript' ? '.ts' : ''}`);
    const model = monaco.editor.createModel(value, language, uri);
    const made = monaco.editor.create(container.current!, {
      model,
      automaticLayout: true,
      fixedOverflowWidgets: true,
      fontFamily: getComputedStyle(document.documentElement).getPropertyValue('--mono'),
      fontSize: 12,
      lineNumbersMinChars: 3,
      minimap: { enabled: false },
      padding: { top: 6 },
      scrollBeyondLastLine: false,
      tabSize: 2,
    });
    return { made, model, cleanUp: props.onMount?.(made, monaco) };
  });
  const typed = useEffectEvent((model: monaco.editor.ITextModel) => {
    known.current = model.getValue();
    props.onChange?.(known.current);
  });

  useEffect(() => {
    const { made, model, cleanUp } = create();
    editor.current = made;
    // A flush is our own setValue.
    model.onDidChangeContent(({ isFlush }) => isFlush || typed(model));
    return () => {
      cleanUp?.();
      made.dispose();
      model.dispose();
    };
  }, []);

  useEffect(() => {
    if (value !== known.current) editor.current!.setValue(value);
    known.current = value;
  }, [value]);
  useEffect(() => monaco.editor.setModelLanguage(editor.current!.getModel()!, language), [language]);
  useEffect(() => editor.current!.updateOptions({ readOnly, ariaLabel: label }), [readOnly, label]);
  useEffect(() => types && addTypes(types), [types]);
  useEffect(() => {
    const model = editor.current!.getModel()!;
    monaco.editor.setModelMarkers(model, 'buslens', markers?.map((marker) => toMonaco(marker, model)) ?? []);
  }, [markers]);

  return <div ref={container} style={{ height: '100%', overflow: 'hidden' }} />;
}

function toMonaco({ line, column, message, severity }: Marker, model: monaco.editor.ITextModel) {
  const at = Math.max(1, Math.min(line, model.getLineCount()));
  return {
    message,
    severity: severity === 'error' ? monaco.MarkerSeverity.Error : monaco.MarkerSeverity.Warning,
    startLineNumber: at,
    startColumn: column ?? 1,
    endLineNumber: at,
    endColumn: model.getLineMaxColumn(at),
  };
}
