// The page's side of the desktop's menus.
import { desktop, onEvent } from '../host/connection.ts';
import { runCommand, useCommands } from './commands.ts';

export function serveNativeMenu(): void {
  // An open dialog holds back the menus as it does the keys.
  onEvent('command', (id) => document.querySelector('dialog[open]') || runCommand(id));
  if (!desktop) return;
  // A change of tab withdraws and offers many commands, one at a time.
  let timer: ReturnType<typeof setTimeout>;
  useCommands.subscribe(({ commands }) => {
    clearTimeout(timer);
    timer = setTimeout(() => desktop?.offer(commands.map(({ id, keys }) => ({ id, keys }))));
  });
}
