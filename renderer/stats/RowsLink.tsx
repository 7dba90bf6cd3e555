import { Funnel } from 'lucide-react';
import type { RowKind } from '../../app/analysis/stats.ts';
import { useCaptureStore } from '../capture/store.ts';
import { IconButton } from '../controls/Button.tsx';
import { attempt } from '../controls/toast.tsx';
import { applyFilter } from '../filter/apply.ts';
import { api } from '../host/connection.ts';

/** A figure that leads to its rows: each click selects the next. */
export function RowsLink({ kind, children }: { kind: RowKind; children: string }) {
  const capture = useCaptureStore();
  async function goToNext() {
    const { tab, selected = 0, goTo } = capture.getState();
    const n = await api.analysis.nextRow({ tab, kind, after: selected });
    if (n) goTo(n);
  }
  return (
    <button type="button" className="link" title="Go to the next such row" onClick={() => attempt(goToNext)}>
      {children}
    </button>
  );
}

export function FilterButton({ expression }: { expression: string }) {
  const capture = useCaptureStore();
  const filter = () => attempt(() => applyFilter(capture, expression));
  return <IconButton icon={Funnel} label={`Show only ${expression}`} onClick={filter} />;
}
