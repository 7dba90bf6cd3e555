import { ClipboardPaste, FileText, FolderOpen, History, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { formatSize } from '../capture/format.ts';
import { Button, IconButton } from '../controls/Button.tsx';
import { confirm } from '../controls/Dialog.tsx';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { useAnswer } from '../host/poll.ts';
import { runCommand } from '../shell/commands.ts';
import { openFiles, showTab } from '../shell/tabs.ts';

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function Files() {
  const recent = useAnswer(() => api.files.recent()).value ?? [];
  return (
    <section aria-label="Open a file">
      <h2 className="heading">Open a file</h2>
      <div className="together">
        <Button icon={FolderOpen} onClick={() => runCommand('file.open')}>
          Open…
        </Button>
        <Button icon={ClipboardPaste} onClick={() => runCommand('file.paste')}>
          Paste hex or a log
        </Button>
      </div>
      <p className="hint">
        Captures, terminal logs, raw bytes and maps are told apart by content. You can drop one here.
      </p>
      <div>
        {recent.map(({ path, name, folder }) => (
          <button key={path} type="button" className="entry" title={path} onClick={() => openFiles([{ path }])}>
            <FileText />
            <span className="ellipsis name">{name}</span>
            <span className="ellipsis muted">{folder}</span>
          </button>
        ))}
      </div>
    </section>
  );
}

/** Captures that were unsaved when Buslens last ended. */
export function Recovered() {
  const [discarded, setDiscarded] = useState(0);
  const spools = useAnswer(() => api.capture.recovered(), discarded).value ?? [];

  async function discard(id: string) {
    const body = 'It was never saved, so this is its only copy.';
    if (!(await confirm({ title: 'Delete this capture?', body, action: 'Delete', danger: true }))) return;
    await api.capture.discardRecovered({ id });
    setDiscarded(discarded + 1);
  }

  if (spools.length === 0) return null;
  return (
    <section aria-label="Recovered captures">
      <h2 className="heading">Recovered captures</h2>
      <div className="recovered">
        {spools.map(({ id, source = 'Capture', startedAt, size }) => (
          <div key={id} className="together">
            <button
              type="button"
              className="entry"
              onClick={() => attempt(async () => showTab(await api.capture.openRecovered({ id })))}
            >
              <History />
              <span className="ellipsis name">{source}</span>
              <span className="ellipsis muted">
                {WHEN.format(startedAt)}, {formatSize(size)}
              </span>
            </button>
            <IconButton
              icon={Trash2}
              label={`Delete the capture of ${source}`}
              onClick={() => attempt(() => discard(id))}
            />
          </div>
        ))}
      </div>
    </section>
  );
}
