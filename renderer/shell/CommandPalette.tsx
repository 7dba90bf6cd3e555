import { type KeyboardEvent, useState } from 'react';
import { useModal } from '../controls/Dialog.tsx';
import { TextInput } from '../controls/inputs.tsx';
import { keyLabel } from '../controls/keys.ts';
import { type Command, runCommand, useCommands } from './commands.ts';

export function CommandPalette({ onClose }: { onClose(): void }) {
  const ref = useModal();
  const [text, setText] = useState('');
  const [at, setAt] = useState(0);
  const words = text.toLowerCase().split(/\s+/);
  const found = useCommands()
    .commands.filter(({ title }) => words.every((word) => title.toLowerCase().includes(word)))
    .toSorted((a, b) => a.title.localeCompare(b.title));

  function choose(command: Command | undefined) {
    if (!command) return;
    onClose();
    // Once the dialog is gone, so that the command can move the focus.
    setTimeout(() => runCommand(command.id));
  }

  function onKeyDown(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: found.length - 1 }[event.key];
    if (step !== undefined) setAt((at + step) % Math.max(found.length, 1));
    else if (event.key === 'Enter') choose(found[at]);
    else return;
    event.preventDefault();
  }

  return (
    <dialog
      ref={ref}
      className="dialog palette"
      aria-label="Commands"
      onCancel={onClose}
      onClick={(event) => event.target === event.currentTarget && onClose()}
    >
      <TextInput
        role="combobox"
        aria-label="Command"
        aria-expanded
        aria-controls="commands"
        aria-activedescendant={found[at] && `command-${at}`}
        placeholder="Type a command"
        value={text}
        onChange={(typed) => {
          setText(typed);
          setAt(0);
        }}
        onKeyDown={onKeyDown}
      />
      <div id="commands" role="listbox" aria-label="Commands">
        {found.map((command, i) => (
          <div
            key={command.id}
            id={`command-${i}`}
            ref={(element) => void (i === at && element?.scrollIntoView({ block: 'nearest' }))}
            role="option"
            className="menu-item"
            aria-selected={i === at}
            onPointerMove={() => setAt(i)}
            onClick={() => choose(command)}
          >
            {command.title}
            {command.keys && <kbd>{keyLabel(command.keys)}</kbd>}
          </div>
        ))}
      </div>
      {found.length === 0 && <p className="hint">No command matches. Try fewer words.</p>}
    </dialog>
  );
}
