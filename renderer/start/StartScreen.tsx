import { Button } from '../controls/Button.tsx';
import { EmptyState } from '../controls/EmptyState.tsx';
import { runCommand } from '../shell/commands.ts';

export function StartScreen() {
  return (
    <EmptyState title="Buslens" hint="Open a file, or drop one here.">
      <Button onClick={() => runCommand('file.open')}>Open a file…</Button>
    </EmptyState>
  );
}
