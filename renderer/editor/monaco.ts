// Monaco with its workers and our theme. Only ever loaded through CodeEditor.tsx, since it is large.
/* oxlint-disable import/default -- Vite makes the default export of a ?worker import. */
import * as monaco from 'monaco-editor/editor/editor.api';
import 'monaco-editor/features/register.all';
import 'monaco-editor/languages/definitions/typescript/register';
import EditorWorker from 'monaco-editor/editor/editor.worker?worker';
import * as typescript from 'monaco-editor/languages/features/typescript/register';
import TypeScriptWorker from 'monaco-editor/languages/features/typescript/ts.worker?worker';
import { completion } from './completion.ts';

export { monaco };

// Monaco's own way to start a worker goes through a blob: URL, which the page's policy forbids.
self.MonacoEnvironment = {
  getWorker: (_, label) => (label === 'typescript' ? new TypeScriptWorker() : new EditorWorker()),
};

typescript.typescriptDefaults.setCompilerOptions({
  target: typescript.ScriptTarget.ESNext,
  module: typescript.ModuleKind.ESNext,
  moduleResolution: typescript.ModuleResolutionKind.NodeJs,
  lib: ['lib.es2023.d.ts'],
  strict: true,
  noEmit: true,
  allowNonTsExtensions: true,
  allowImportingTsExtensions: true,
  // Every file is a module, so that top-level await works and two open files do not clash.
  moduleDetection: 3,
});

typescript.typescriptDefaults.setModeConfiguration({
  ...typescript.typescriptDefaults.modeConfiguration,
  completionItems: false,
});
monaco.languages.registerCompletionItemProvider('typescript', completion);

/** Makes type declarations known to every TypeScript editor until the returned function is called. */
export function addTypes(files: Record<string, string>): () => void {
  const added = Object.entries(files).map(([path, text]) =>
    typescript.typescriptDefaults.addExtraLib(text, `file:///${path}`),
  );
  return () => added.forEach((library) => library.dispose());
}

const dark = matchMedia('(prefers-color-scheme: dark)');

function applyTheme(): void {
  const style = getComputedStyle(document.documentElement);
  // The build shortens #ffffff to #fff, which Monaco refuses.
  const token = (name: string) => style.getPropertyValue(name).replace(/^#(\w)(\w)(\w)$/, '#$1$1$2$2$3$3');
  monaco.editor.defineTheme('buslens', {
    base: dark.matches ? 'vs-dark' : 'vs',
    inherit: true,
    // Monaco's own colours for these are too faint on a marked line.
    rules: Object.entries({ comment: '--text-muted', number: '--ok', type: '--rx' }).map(([name, colour]) => ({
      token: name,
      foreground: token(colour).slice(1),
    })),
    colors: {
      'editor.background': token('--bg'),
      'editor.foreground': token('--text'),
      'editor.selectionBackground': token('--bg-selected'),
      'editor.lineHighlightBorder': token('--bg-chrome'),
      'editorLineNumber.foreground': token('--text-muted'),
      'editorLineNumber.activeForeground': token('--text'),
      'editorWidget.background': token('--bg-raised'),
      'editorWidget.border': token('--border-strong'),
    },
  });
  monaco.editor.setTheme('buslens');
}

applyTheme();
dark.addEventListener('change', applyTheme);
