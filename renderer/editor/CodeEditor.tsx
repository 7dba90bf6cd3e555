import type * as Monaco from 'monaco-editor/editor/editor.api';
import { lazy, Suspense } from 'react';
import { EmptyState } from '../controls/EmptyState.tsx';

export type { Monaco };

export interface Marker {
  /** From 1. Without a column the whole line is marked. */
  line: number;
  column?: number;
  message: string;
  severity: 'error' | 'warning';
}

export interface CodeEditorProps {
  /** Its name for screen readers. */
  label: string;
  /** `typescript`, `plaintext`, or a language that `onMount` registers. */
  language: string;
  /** Replaces the text whenever it differs from what was last typed. */
  value: string;
  onChange?(text: string): void;
  readOnly?: boolean;
  markers?: Marker[];
  /** TypeScript declarations by path, such as `node_modules/buslens/index.d.ts`. Keep the object stable. */
  types?: Record<string, string>;
  /** For all else: languages, cursor events, revealing a line. May return a clean-up function. */
  onMount?(editor: Monaco.editor.IStandaloneCodeEditor, monaco: typeof Monaco): void | (() => void);
}

const MonacoEditor = lazy(() => import('./MonacoEditor.tsx'));

/** A Monaco editor that fills its parent. Monaco loads when the first one is shown. */
export function CodeEditor(props: CodeEditorProps) {
  return (
    <Suspense fallback={<EmptyState title="Loading the editor…" />}>
      <MonacoEditor {...props} />
    </Suspense>
  );
}
