// The user's marks and comments on rows.
import { Bookmark, MessageSquare } from 'lucide-react';
import { type KeyboardEvent, useState } from 'react';
import type { Row } from '../../app/capture/row.ts';
import { type CaptureStore, selectedRows, useCapture, useCaptureStore } from '../capture/store.ts';
import { Button } from '../controls/Button.tsx';
import { Dialog } from '../controls/Dialog.tsx';
import type { MenuItem } from '../controls/Menu.tsx';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { runCommand, useCommand } from '../shell/commands.ts';

const MARK_KEYS = 'Mod+M';
const COMMENT_KEYS = 'Mod+Alt+C';

/** As the service has it now: the store's copy may be a key press behind. */
async function currentRow(store: CaptureStore): Promise<Row | undefined> {
  const { tab, selected } = store.getState();
  return selected ? api.capture.row({ tab, n: selected }) : undefined;
}

async function toggleMark(store: CaptureStore): Promise<void> {
  const { tab } = store.getState();
  const rows = selectedRows(store.getState());
  if (rows) await api.rows.mark({ tab, rows, marked: !(await currentRow(store))?.marked });
}

export function noteActions(store: CaptureStore): MenuItem[] {
  const { row } = store.getState();
  if (!row) return [];
  return [
    { label: row.marked ? 'Unmark' : 'Mark', icon: Bookmark, keys: MARK_KEYS, run: () => toggleMark(store) },
    {
      label: row.comment ? 'Edit the comment…' : 'Add a comment…',
      icon: MessageSquare,
      keys: COMMENT_KEYS,
      run: () => runCommand('row.comment'),
    },
  ];
}

export function NoteCommands() {
  const store = useCaptureStore();
  const enabled = useCapture(({ selected }) => selected !== undefined);
  const [edited, setEdited] = useState<Row>();
  useCommand({
    id: 'row.mark',
    title: 'Mark or unmark the row',
    keys: MARK_KEYS,
    enabled,
    run: () => toggleMark(store),
  });
  useCommand({
    id: 'row.comment',
    title: 'Comment on the row…',
    keys: COMMENT_KEYS,
    enabled,
    run: async () => setEdited(await currentRow(store)),
  });
  return edited && <CommentDialog row={edited} onClose={() => setEdited(undefined)} />;
}

function CommentDialog({ row, onClose }: { row: Row; onClose(): void }) {
  const tab = useCapture((capture) => capture.tab);
  const [text, setText] = useState(row.comment ?? '');
  const keep = (comment: string) => attempt(() => api.rows.comment({ tab, n: row.n, comment }).then(onClose));

  function onKeyDown(event: KeyboardEvent) {
    if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
    event.preventDefault();
    void keep(text);
  }

  const buttons = (
    <>
      {row.comment && <Button onClick={() => keep('')}>Remove</Button>}
      <span className="spacer" />
      <Button onClick={onClose}>Cancel</Button>
      <Button look="primary" onClick={() => keep(text)}>
        OK
      </Button>
    </>
  );
  return (
    <Dialog title={`Comment on row ${row.n}`} buttons={buttons} onClose={onClose}>
      <textarea
        data-autofocus
        className="input"
        aria-label="Comment"
        rows={4}
        maxLength={10_000}
        value={text}
        onChange={(event) => setText(event.target.value)}
        onKeyDown={onKeyDown}
      />
      <p className="hint">
        Shift+Enter starts a new line. Comments are saved with the capture, and Wireshark shows them.
      </p>
    </Dialog>
  );
}
