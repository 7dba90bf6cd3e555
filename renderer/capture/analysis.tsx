// What the panes that analyse a whole capture have in common.
import './analysis.css';
import { useState } from 'react';
import { type Answer, useAnswer } from '../host/poll.ts';
import { useCapture } from './store.ts';

/**
 * Asks an analysis for its result: again at once while it has work left, every `everyMs` while rows may come, and
 * otherwise only when the rows or `key` change. A result of an earlier dissection is withheld.
 */
export function useAnalysis<Value extends { progress?: number } | undefined>(
  ask: (tab: string) => Promise<Value>,
  key: unknown,
  everyMs: number,
): Answer<Value> & { answered: boolean } {
  const tab = useCapture((capture) => capture.tab);
  const dissection = useCapture(({ state }) => state.dissection);
  // Undefined while rows may come, since a key that changed faster than answers arrive would discard them all.
  const rest = useCapture(({ state }) =>
    state.ports.length > 0 || state.progress ? undefined : `${state.version} ${state.rows}`,
  );
  const [working, setWorking] = useState(false);
  const { value, error } = useAnswer(
    async () => ({ dissection, result: await ask(tab) }),
    [key, dissection, rest],
    working ? 0 : rest === undefined ? everyMs : undefined,
  );
  const hasMore = !error && value?.result?.progress !== undefined;
  if (hasMore !== working) setWorking(hasMore);
  const answered = value?.dissection === dissection;
  return { value: answered ? value.result : undefined, error, answered };
}

/** A thin line along the top of a pane, while its analysis is catching up. */
export function Working({ progress }: { progress?: number }) {
  return (
    <div className="working">{progress !== undefined && <progress value={progress} aria-label="Reading rows" />}</div>
  );
}

/** Seven digits at most, which is what a 32-bit float holds; whole numbers in full. */
export const formatValue = (value: number, unit?: string): string =>
  (Number.isInteger(value) ? value.toLocaleString('en-US') : String(Number(value.toPrecision(7)))) +
  (unit ? ` ${unit}` : '');
