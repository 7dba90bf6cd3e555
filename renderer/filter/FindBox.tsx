import { ChevronDown, ChevronUp, Search, X } from 'lucide-react';
import { type KeyboardEvent, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { messageOf } from '../../protocols/kit/errors.ts';
import { useCaptureStore } from '../capture/store.ts';
import { IconButton } from '../controls/Button.tsx';
import { Select, TextInput } from '../controls/inputs.tsx';
import { keyLabel } from '../controls/keys.ts';
import { runCommand, useCommand } from '../shell/commands.ts';
import { seek } from './seek.ts';

const FIND_KEYS = 'Mod+F';
const KINDS = [
  { value: 'bytes', label: 'Bytes' },
  { value: 'text', label: 'Text' },
] as const;

/** A button until it is used. It searches the rows in the list. */
export function FindBox() {
  const store = useCaptureStore();
  const input = useRef<HTMLInputElement>(null);
  const [open, setOpen] = useState(false);
  const [kind, setKind] = useState<'bytes' | 'text'>('bytes');
  const [text, setText] = useState('');
  const [outcome, setOutcome] = useState<{ says: string; failed?: boolean }>();

  function show() {
    flushSync(() => setOpen(true));
    input.current?.focus();
    input.current?.select();
  }

  function hide() {
    setOpen(false);
    if (store.getState().state.progress?.label === 'Finding') runCommand('capture.cancel');
    runCommand('list.focus');
  }

  async function find(backwards: boolean) {
    if (text === '') return show();
    setOpen(true);
    setOutcome(undefined);
    const { progress } = store.getState().state;
    try {
      const found = await seek(store, { kind, text }, backwards);
      if (found === 'nothing') setOutcome({ says: progress ? 'Not in the rows so far' : 'Not found', failed: true });
      else if (found !== 'cancelled')
        setOutcome({ says: `Row ${found.n}${found.wrapped ? `, from the ${backwards ? 'end' : 'top'}` : ''}` });
    } catch (error) {
      setOutcome({ says: `${messageOf(error)}${kind === 'bytes' ? ' For words, choose Text.' : ''}`, failed: true });
    }
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === 'Escape') hide();
    if (event.key === 'Enter' && event.target === input.current && !event.ctrlKey) void find(event.shiftKey);
  }

  useCommand({ id: 'find.show', title: 'Find bytes or text…', keys: FIND_KEYS, run: show });
  useCommand({ id: 'find.next', title: 'Find the next', keys: 'F3', run: () => find(false) });
  useCommand({ id: 'find.previous', title: 'Find the previous', keys: 'Shift+F3', run: () => find(true) });

  if (!open) return <IconButton icon={Search} label={`Find (${keyLabel(FIND_KEYS)})`} onClick={show} />;
  return (
    <div className="find-box" role="group" aria-label="Find" onKeyDown={onKeyDown}>
      <Select<typeof kind> aria-label="Find what" value={kind} choices={KINDS} onChange={setKind} />
      <TextInput
        ref={input}
        className="mono"
        aria-label={`The ${kind} to find`}
        placeholder={kind === 'bytes' ? '55 00 01' : 'In bytes or summaries'}
        value={text}
        onChange={(typed) => {
          setText(typed);
          setOutcome(undefined);
        }}
      />
      <span role="status" className={`ellipsis ${outcome?.failed ? 'field-error' : 'hint'}`} title={outcome?.says}>
        {outcome?.says}
      </span>
      <IconButton icon={ChevronUp} label="Previous (Shift+F3)" onClick={() => find(true)} />
      <IconButton icon={ChevronDown} label="Next (F3)" onClick={() => find(false)} />
      <IconButton icon={X} label="Close Find" onClick={hide} />
    </div>
  );
}
