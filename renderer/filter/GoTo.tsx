import { type FormEvent, useId, useState } from 'react';
import { formatCount } from '../capture/format.ts';
import { useCapture, useCaptureStore } from '../capture/store.ts';
import { Button } from '../controls/Button.tsx';
import { Dialog } from '../controls/Dialog.tsx';
import { TextInput } from '../controls/inputs.tsx';
import { attempt, toast } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';

export function GoTo({ onClose }: { onClose(): void }) {
  const { tab, goTo } = useCaptureStore().getState();
  const rows = useCapture(({ state }) => state.rows);
  const id = useId();
  const [text, setText] = useState('');
  const n = Number(text.replace(/[\s,]/g, ''));
  const exists = Number.isInteger(n) && n >= 1 && n <= rows;

  async function go(event: FormEvent) {
    event.preventDefault();
    if (!exists) return;
    onClose();
    goTo(n);
    const [listed] = await api.capture.rows({ tab, from: await api.capture.placeOf({ tab, n }), count: 1 });
    if (listed?.n !== n) toast(`The filter keeps row ${n} out of the list. Its fields are shown below.`);
  }

  const buttons = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" form={id} look="primary" disabled={!exists}>
        Go
      </Button>
    </>
  );
  return (
    <Dialog title="Go to row" buttons={buttons} onClose={onClose}>
      <form id={id} className="form" onSubmit={(event) => attempt(() => go(event))}>
        <label htmlFor={`${id}n`}>Row number</label>
        <TextInput id={`${id}n`} data-autofocus aria-invalid={text !== '' && !exists} value={text} onChange={setText} />
        <p className={text === '' || exists ? 'wide hint' : 'wide field-error'}>From 1 to {formatCount(rows)}.</p>
      </form>
    </Dialog>
  );
}
