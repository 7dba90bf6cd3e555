import { ArrowLeftRight } from 'lucide-react';
import { IconButton } from '../controls/Button.tsx';
import { confirm } from '../controls/Dialog.tsx';
import { Select } from '../controls/inputs.tsx';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { useAnswer } from '../host/poll.ts';
import { useCommand } from '../shell/commands.ts';
import { useCapture, useCaptureStore } from './store.ts';

/** How a file is read: its format, its conversation, and which side is the host. */
export function FileSource() {
  const store = useCaptureStore();
  const tab = useCapture((capture) => capture.tab);
  const format = useCapture(({ state }) => state.format);
  const recognised = useCapture(({ state }) => state.recognised);
  const swapped = useCapture(({ state }) => state.swapped);
  const conversations = useCapture(({ state }) => state.conversations);
  const conversation = useCapture(({ state }) => state.conversation);
  const formats = useAnswer(() => api.capture.formats()).value;

  async function readOtherBytes(change: { format: string } | { conversation: string }) {
    const body = 'Your marks and comments have not been saved, and do not carry over.';
    const question = { title: 'Read the file again?', body, action: 'Read again', danger: true };
    if (store.getState().state.notesUnsaved && !(await confirm(question))) return;
    await api.capture.reopen({ tab, ...change });
    store.setState({ selected: undefined, anchor: undefined });
  }
  const swap = () => api.capture.reopen({ tab, swap: !swapped });
  useCommand({ id: 'file.swap', title: 'Swap the directions', enabled: swapped !== undefined, run: swap });

  if (!format) return null;
  return (
    <>
      <Select
        aria-label="File format"
        title={format.id === recognised ? 'Recognised by content. Choose another if it is wrong.' : 'Chosen by you'}
        value={format.id}
        choices={(formats ?? [format])
          .map(({ id, name }) => ({
            value: id,
            label: name,
            group: id === recognised ? 'Recognised' : 'Read it as',
          }))
          .toSorted((a, b) => Number(b.value === recognised) - Number(a.value === recognised))}
        onChange={(chosen) => attempt(() => readOtherBytes({ format: chosen }))}
      />
      {conversations && conversation !== undefined && (
        <Select
          aria-label="Conversation"
          value={conversation}
          choices={conversations.map(({ id, label }) => ({ value: id, label }))}
          onChange={(chosen) => attempt(() => readOtherBytes({ conversation: chosen }))}
        />
      )}
      {swapped !== undefined && (
        <IconButton icon={ArrowLeftRight} label="Swap tx and rx" aria-pressed={swapped} onClick={() => attempt(swap)} />
      )}
    </>
  );
}
