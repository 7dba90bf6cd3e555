/* oxlint-disable import/default -- Vite makes the default export of a ?raw import. */
import { BookOpen, FolderOpen, Play, Save, Square } from 'lucide-react';
import { useMemo, useRef, useState } from 'react';
import type { Sample } from '../../app/code/source.ts';
import scriptTypes from '../../app/script/api.d.ts?raw';
import { declarationsOf } from '../../app/script/declarations.ts';
import type { Entry } from '../../app/script/report.ts';
import { useCapture, useCaptureStore } from '../capture/store.ts';
import { Button, IconButton } from '../controls/Button.tsx';
import { confirm } from '../controls/Dialog.tsx';
import { keyLabel } from '../controls/keys.ts';
import { useShown } from '../controls/Layer.tsx';
import { MenuButton } from '../controls/Menu.tsx';
import { Split } from '../controls/Split.tsx';
import { attempt } from '../controls/toast.tsx';
import { type EditorHandle, pickSource, SourceEditor } from '../editor/CodePane.tsx';
import { api } from '../host/connection.ts';
import { saveFile } from '../host/files.ts';
import { useAnswer } from '../host/poll.ts';
import { useCommand } from '../shell/commands.ts';
import { currentDraft, EXAMPLES, setDraft, useDraft } from './drafts.ts';
import { Output } from './Output.tsx';
import { starter } from './starter.ts';

const RUN_KEYS = 'Mod+Enter';
const STATE_MS = 150;
const NO_ENTRIES: Entry[] = [];

export default function ScriptPane() {
  const store = useCaptureStore();
  const { tab } = store.getState();
  const protocol = useCapture((capture) => capture.protocol);
  const obstacle = useCapture(({ state }) =>
    !state.source
      ? 'A script needs a live capture.'
      : state.ports.length === 0
        ? 'Start the capture to run it.'
        : undefined,
  );
  const text = useDraft(protocol);
  const editor = useRef<EditorHandle>(null);
  /** The file that the text was last opened from or saved as, and the text that was last run. */
  const [file, setFile] = useState<Sample>();
  const [ran, setRan] = useState<{ text: string }>();

  const run = useAnswer(() => api.scripts.state({ tab }), ran, STATE_MS).value;
  const entries = useAnswer(() => api.scripts.output({ tab }), [run?.id, run?.said]).value ?? NO_ENTRIES;
  const running = run?.state === 'running';
  const faults = useMemo(
    () => entries.flatMap(({ fault }) => (fault && fault.file === run?.file && text === ran?.text ? fault : [])),
    [entries, run?.file, text, ran],
  );
  // All editors share their declarations, so only the one in sight gives its protocol's.
  const shown = useShown();
  const types = useMemo(
    () =>
      shown
        ? { 'node_modules/buslens/script.d.ts': scriptTypes, 'messages.d.ts': declarationsOf(protocol) }
        : undefined,
    [shown, protocol],
  );

  async function start() {
    const typed = currentDraft(protocol.id);
    if (typed === undefined || running || obstacle) return;
    await api.scripts.run({ tab, text: typed });
    setRan({ text: typed });
    store.setState({ following: true });
  }
  const stop = () => api.scripts.stop({ tab });

  async function replaceWith(sample: Sample | undefined) {
    if (!sample) return;
    const keptElsewhere = [file?.text, starter(protocol), '', ...EXAMPLES.map((example) => example.text)];
    const body = <p>The script in the editor has changes that are in no file.</p>;
    if (
      !keptElsewhere.includes(text) &&
      !(await confirm({ title: 'Replace the script?', body, action: 'Replace', danger: true }))
    )
      return;
    setDraft(protocol.id, sample.text);
    setFile(sample);
  }
  const open = async () => replaceWith(await pickSource());
  async function save() {
    const name = file?.name ?? `${protocol.id}-test`;
    const typed = currentDraft(protocol.id) ?? '';
    if (await saveFile(`${name}.ts`, typed)) setFile({ name, title: name, text: typed });
  }
  useCommand({ id: 'script.run', title: 'Run the script', keys: RUN_KEYS, enabled: !running && !obstacle, run: start });
  useCommand({ id: 'script.stop', title: 'Stop the script', enabled: running, run: stop });
  useCommand({ id: 'script.open', title: 'Open a script', run: open });
  useCommand({ id: 'script.save', title: 'Save the script as a file', run: save });

  const offer = (sample: Sample) => ({ label: sample.title, run: () => replaceWith(sample) });
  const examples = [
    ...EXAMPLES.filter(({ name }) => name === protocol.id).map(offer),
    offer({ name: `${protocol.id}-test`, title: `A first test of ${protocol.name}`, text: starter(protocol) }),
    'separator' as const,
    ...EXAMPLES.filter(({ name }) => name !== protocol.id).map(offer),
  ];
  return (
    <div className="pane">
      <div className="code-bar">
        {running ? (
          <Button look="danger" icon={Square} data-region onClick={() => attempt(stop)}>
            Stop script
          </Button>
        ) : (
          <Button
            look="primary"
            icon={Play}
            data-region
            title={keyLabel(RUN_KEYS)}
            disabled={!!obstacle}
            onClick={() => attempt(start)}
          >
            Run
          </Button>
        )}
        <span className="hint ellipsis">{obstacle}</span>
        <span className="spacer" />
        <MenuButton look="quiet" icon={BookOpen} items={examples}>
          Examples
        </MenuButton>
        <IconButton icon={FolderOpen} label="Open a script" onClick={() => attempt(open)} />
        <IconButton icon={Save} label="Save the script as a file" onClick={() => attempt(save)} />
      </div>
      <div className="grow">
        <Split label="Height of the script's output" orientation="vertical" secondSize="35%" minSizes={[100, 60]}>
          {text !== undefined && (
            <SourceEditor
              ref={editor}
              label="Script code"
              {...{ text, types, faults }}
              onChange={(typed) => setDraft(protocol.id, typed)}
              onSave={save}
              onRun={start}
            />
          )}
          <Output run={run} entries={entries} goTo={(line) => editor.current?.goTo(line)} />
        </Split>
      </div>
    </div>
  );
}
