import { TriangleAlert } from 'lucide-react';
import { useEffect, useId, useRef } from 'react';
import { create } from 'zustand';
import type { CountedHazard } from '../../app/console/replay-state.ts';
import { formatCount } from '../capture/format.ts';
import { Button } from '../controls/Button.tsx';

interface Question {
  what: string;
  hazards: string[];
  answer(yes: boolean): void;
}

const useQuestion = create<{ open?: Question }>(() => ({}));

/** Answers an open question with no. */
export const dropHazardQuestion = (): void => useQuestion.getState().open?.answer(false);

/** The one question before hazardous bytes leave, saying what they will do. */
export function confirmHazards(what: string, hazards: string[]): Promise<boolean> {
  dropHazardQuestion();
  return new Promise((resolve) => {
    const answer = (yes: boolean) => {
      useQuestion.setState({ open: undefined });
      resolve(yes);
    };
    useQuestion.setState({ open: { what, hazards, answer } });
  });
}

/** Tries something that gives the hazards that held it back, and tries again with those that the user agrees to. */
export async function withConsent(
  what: string,
  start: (confirmed: CountedHazard[]) => Promise<CountedHazard[]>,
): Promise<boolean> {
  const line = ({ message, says, count = 1 }: CountedHazard) =>
    what.startsWith(message) ? says : `${count > 1 ? `${formatCount(count)} × ` : ''}${message}: ${says}`;
  const confirmed: CountedHazard[] = [];
  for (;;) {
    const held = await start(confirmed);
    if (held.length === 0) return true;
    if (!(await confirmHazards(what, held.map(line)))) return false;
    confirmed.push(...held);
  }
}

/** Where `confirmHazards` asks. It is not modal, so that an engine can be stopped while it is open. */
export function HazardQuestion() {
  const { open } = useQuestion();
  const id = useId();
  const cancel = useRef<HTMLButtonElement>(null);
  // The focus starts on Cancel, so that a second Enter cannot agree by accident.
  useEffect(() => {
    const before = document.activeElement;
    cancel.current?.focus();
    return () => void (open && document.activeElement === document.body && (before as HTMLElement | null)?.focus());
  }, [open]);
  if (!open) return null;
  const { what, hazards, answer } = open;
  return (
    <div
      role="dialog"
      className="dialog hazard-question"
      aria-labelledby={id}
      aria-describedby={`${id}-body`}
      onKeyDown={(event) => event.key === 'Escape' && answer(false)}
    >
      <h2 id={id}>
        <TriangleAlert />
        Send {what}?
      </h2>
      <div id={`${id}-body`} className="dialog-body">
        {hazards.map((hazard) => (
          <p key={hazard}>{hazard}</p>
        ))}
      </div>
      <footer>
        <Button ref={cancel} onClick={() => answer(false)}>
          Cancel
        </Button>
        <Button look="danger" onClick={() => answer(true)}>
          Send
        </Button>
      </footer>
    </div>
  );
}
