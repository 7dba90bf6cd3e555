// Everything that the user can do by name: from a shortcut, the command palette or a native menu.
import { useEffect, useEffectEvent } from 'react';
import { create } from 'zustand';
import { matchesKeys } from '../controls/keys.ts';
import { useShown } from '../controls/Layer.tsx';
import { attempt } from '../controls/toast.tsx';

export interface Command {
  /** Such as `file.open`. Native menus send it. */
  id: string;
  title: string;
  /** Such as `Mod+O`. Without Mod, Alt or a function key, it does not fire while the user types. */
  keys?: string;
  enabled?: boolean;
  run(): unknown;
}

export const useCommands = create<{ commands: Command[] }>(() => ({ commands: [] }));

/** Offers a command for as long as the calling component is shown. */
export function useCommand({ id, title, keys, enabled = true, run }: Command): void {
  const shown = useShown();
  const runNow = useEffectEvent(run);
  useEffect(() => {
    if (!shown || !enabled) return;
    const command = { id, title, keys, run: () => runNow() };
    useCommands.setState(({ commands }) => ({ commands: [...commands, command] }));
    return () => useCommands.setState(({ commands }) => ({ commands: commands.filter((other) => other !== command) }));
  }, [id, title, keys, enabled, shown]);
}

/** Does nothing if no shown view offers the command. */
export function runCommand(id: string): void {
  const command = useCommands.getState().commands.findLast((other) => other.id === id);
  if (command) void attempt(command.run);
}

export const isTyping = (target: EventTarget | null): boolean =>
  target instanceof Element && target.closest('input, textarea, select, .monaco-editor') !== null;

export function handleShortcut(event: KeyboardEvent): void {
  if (event.defaultPrevented || document.querySelector('dialog[open]')) return;
  const command = useCommands.getState().commands.findLast(({ keys }) => keys && matchesKeys(event, keys));
  if (!command || (isTyping(event.target) && !/Mod|Alt|F\d/.test(command.keys!))) return;
  event.preventDefault();
  // A held key must not send a frame thirty times a second.
  if (!event.repeat) void attempt(command.run);
}
