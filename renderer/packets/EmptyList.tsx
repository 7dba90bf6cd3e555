import { Activity, FileQuestion, Funnel, Network, Play, SendHorizontal } from 'lucide-react';
import { formatSize } from '../capture/format.ts';
import { useCapture, useCaptureStore } from '../capture/store.ts';
import { firstMessage } from '../composer/first-message.ts';
import { transmit } from '../composer/sending.ts';
import { Button } from '../controls/Button.tsx';
import { EmptyState } from '../controls/EmptyState.tsx';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { runCommand } from '../shell/commands.ts';

/** Says why the list has no rows, and what to do about it. */
export function EmptyList() {
  const tab = useCapture((capture) => capture.tab);
  const { source, ports, rows, progress, conversations, conversation, format } = useCapture((capture) => capture.state);

  if (progress) return <EmptyState title={`${progress.label}…`} />;
  if (rows > 0)
    return (
      <EmptyState icon={Funnel} title="No row matches the filter">
        <Button onClick={() => runCommand('filter.clear')}>Show all rows</Button>
      </EmptyState>
    );
  if (conversations && conversation === undefined) {
    return (
      <EmptyState icon={Network} title="This file holds several conversations" hint="Choose the one to read.">
        <div className="conversations">
          {conversations.map(({ id, label, bytes }) => (
            <Button key={id} onClick={() => attempt(() => api.capture.reopen({ tab, conversation: id }))}>
              {label} <span className="muted">{formatSize(bytes)}</span>
            </Button>
          ))}
        </div>
      </EmptyState>
    );
  }
  if (!source && !format) {
    return (
      <EmptyState icon={FileQuestion} title="This file has not been read">
        <Button onClick={() => attempt(() => api.capture.reopen({ tab }))}>Read it</Button>
      </EmptyState>
    );
  }
  if (!source)
    return <EmptyState icon={FileQuestion} title="There are no bytes in this file" hint="Open another one." />;
  if (ports.length === 0) {
    return (
      <EmptyState icon={Activity} title="The capture is stopped" hint="Start it to record what the port hears.">
        <Button icon={Play} onClick={() => runCommand('capture.start')}>
          Start the capture
        </Button>
      </EmptyState>
    );
  }
  if (source.mode === 'port' && source.ports[0].startsWith('sim:')) return <QuietSimulator />;
  const hint =
    source.mode === 'port'
      ? 'Rows appear as bytes arrive. Many devices speak only when asked: send a message from Compose.'
      : 'Rows appear as bytes arrive. If none do, check the wiring and the line settings.';
  return (
    <EmptyState icon={Activity} title={`Listening on ${ports.map(({ port }) => port).join(' and ')}`} hint={hint} />
  );
}

function QuietSimulator() {
  const store = useCaptureStore();
  const first = firstMessage(useCapture(({ protocol }) => protocol.messages));
  return (
    <EmptyState icon={Activity} title="The simulated device is waiting" hint="Send it a message from Compose.">
      {first && first.replies.length > 0 && (
        <Button
          icon={SendHorizontal}
          onClick={() => attempt(() => transmit(store, { message: first.name, values: {} }))}
        >
          Try {first.name}
        </Button>
      )}
    </EmptyState>
  );
}
