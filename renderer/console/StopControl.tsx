import './console.css';
import { OctagonX } from 'lucide-react';
import { dropHazardQuestion } from '../composer/hazards.tsx';
import { Button } from '../controls/Button.tsx';
import { matchesKeys } from '../controls/keys.ts';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { useAnswer } from '../host/poll.ts';
import { useCommand } from '../shell/commands.ts';

const STOP_KEYS = 'F9';
const LOOK_MS = 200;

function stopAll() {
  dropHazardQuestion();
  return attempt(() => api.console.stopAll());
}

// Ahead of every other handler, so that no dialog, menu or editor can swallow the key.
addEventListener(
  'keydown',
  (event) => {
    if (!matchesKeys(event, STOP_KEYS)) return;
    event.preventDefault();
    void stopAll();
  },
  { capture: true },
);

/** Shows whenever anything sends by itself, in whichever tab, and ends it all. */
export function StopControl() {
  const { value: labels = [] } = useAnswer(() => api.console.activities(), '', LOOK_MS);
  useCommand({ id: 'sending.stop', title: 'Stop all automatic sending', keys: STOP_KEYS, run: stopAll });
  if (labels.length === 0) return null;
  return (
    <div className="stop-control" role="group" aria-label="Automatic sending" title={labels.join('\n')}>
      <span className="ellipsis">{labels[0]}</span>
      {labels.length > 1 && <span>and {labels.length - 1} more</span>}
      <Button look="danger" icon={OctagonX} aria-keyshortcuts={STOP_KEYS} onClick={stopAll}>
        Stop sending <kbd>{STOP_KEYS}</kbd>
      </Button>
    </div>
  );
}
