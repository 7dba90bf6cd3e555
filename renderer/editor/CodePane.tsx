// What the Script and Plugin panes share.
import './code.css';
import { type Ref, useEffect, useImperativeHandle, useMemo, useRef } from 'react';
import { type Fault, MAX_SOURCE, type Sample } from '../../app/code/source.ts';
import { decodeText } from '../../protocols/kit/text-encoding.ts';
import { attempt } from '../controls/toast.tsx';
import { pickFiles } from '../host/files.ts';
import { CodeEditor, type Monaco } from './CodeEditor.tsx';

export interface EditorHandle {
  goTo(line: number): void;
}

interface SourceEditorProps {
  ref: Ref<EditorHandle>;
  label: string;
  text: string;
  types?: Record<string, string>;
  /** Those of this file. */
  faults: Fault[];
  onChange(text: string): void;
  /** Mod+S and Mod+Enter. */
  onSave(): unknown;
  onRun(): unknown;
}

export function SourceEditor(props: SourceEditorProps) {
  const { ref, label, text, types, faults, onChange } = props;
  const editor = useRef<Monaco.editor.IStandaloneCodeEditor>(null);
  const latest = useRef(props);
  useEffect(() => void (latest.current = props));
  useImperativeHandle(ref, () => ({
    goTo(lineNumber) {
      editor.current?.setPosition({ lineNumber, column: 1 });
      editor.current?.revealLineInCenterIfOutsideViewport(lineNumber);
      editor.current?.focus();
    },
  }));
  const markers = useMemo(
    () => faults.flatMap(({ line, message }) => (line ? { line, message, severity: 'error' as const } : [])),
    [faults],
  );

  function onMount(made: Monaco.editor.IStandaloneCodeEditor, { KeyMod, KeyCode }: typeof Monaco) {
    editor.current = made;
    made.updateOptions({
      wordWrap: 'on',
      wrappingIndent: 'indent',
      folding: false,
      quickSuggestions: { other: 'on', strings: 'on', comments: 'off' },
      // The kit's and the messages' signatures would cover the code.
      parameterHints: { enabled: false },
    });
    const bind = (id: 'onSave' | 'onRun', name: string, key: number) =>
      made.addAction({
        id,
        label: name,
        keybindings: [KeyMod.CtrlCmd | key],
        run: () => void attempt(latest.current[id]),
      });
    const actions = [bind('onSave', 'Save', KeyCode.KeyS), bind('onRun', 'Run', KeyCode.Enter)];
    return () => actions.forEach((action) => action.dispose());
  }
  // Tab indents here.
  const named = `${label}. F6 leaves it`;
  return <CodeEditor language="typescript" label={named} value={text} {...{ types, markers, onChange, onMount }} />;
}

/** A fault's message, after a link to its line if that is in the editor's file. */
export function FaultText({ fault, file, goTo }: { fault: Fault; file: string } & EditorHandle) {
  const { line, message } = fault;
  return (
    <span className="fault">
      {line && fault.file === file && (
        <button type="button" className="link" onClick={() => goTo(line)}>
          Line {line}
        </button>
      )}
      {line && fault.file !== file && `${fault.file}:${line}`}
      {line && ': '}
      {message}
    </span>
  );
}

/** From the texts of some files by path. */
export const samplesOf = (files: Record<string, string>): Sample[] =>
  Object.entries(files).map(([path, text]) => ({
    name: path.replace(/^.*\/|\.ts$/g, ''),
    title: text.slice('// '.length, text.indexOf('\n')).trim(),
    text,
  }));

/** Asks the user for a TypeScript file. */
export async function pickSource(): Promise<Sample | undefined> {
  const [file] = await pickFiles({ accept: '.ts' });
  if (!file) return undefined;
  if (file.size > MAX_SOURCE) throw new Error(`${file.name} is too large: the limit is ${MAX_SOURCE >> 20} MB.`);
  const text = decodeText(new Uint8Array(await file.arrayBuffer()));
  return { name: file.name.replace(/\.ts$/i, ''), title: file.name, text };
}
