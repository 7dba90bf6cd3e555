import { X } from 'lucide-react';
import { Banner } from '../controls/Banner.tsx';
import { IconButton } from '../controls/Button.tsx';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { useCapture } from './store.ts';

const asSentence = (text: string) => text.replace(/^./, (first) => first.toUpperCase()).replace(/[^.]$/, '$&.');

/** What is wrong with the port or the file. None of it interrupts the user. */
export function Notices() {
  const tab = useCapture((capture) => capture.tab);
  const failure = useCapture(({ state }) => state.failure);
  const ports = useCapture(({ state }) => state.ports);
  const warnings = useCapture(({ state }) => state.warnings);
  return (
    <div className="notices">
      {failure && <Banner kind="error" text={failure} />}
      {ports
        .filter(({ status }) => status === 'reconnecting')
        .map(({ port, reason = '' }) => (
          <Banner
            key={port}
            kind="warning"
            text={`The capture is kept, and goes on when ${port} is back. ${asSentence(reason)}`}
          />
        ))}
      {warnings.length > 0 && (
        <Banner kind="warning" text={warnings.join('\n')}>
          <IconButton icon={X} label="Dismiss" onClick={() => attempt(() => api.capture.dismissWarnings({ tab }))} />
        </Banner>
      )}
    </div>
  );
}
