import type { ReactNode } from 'react';
import { Layer } from './Layer.tsx';
import { rove } from './roving.ts';

interface PaneTabsProps {
  label: string;
  panes: { id: string; title: string; content: ReactNode }[];
  current: string;
  onChange(id: string): void;
}

/** Several panes in one place, under a row of their titles. */
export function PaneTabs({ label, panes, current, onChange }: PaneTabsProps) {
  return (
    <div className="pane">
      <div
        className="pane-tabs"
        role="tablist"
        aria-label={label}
        onKeyDown={(event) => rove(event, '[role=tab]', 'horizontal')?.click()}
      >
        {panes.map(({ id, title }) => (
          <button
            key={id}
            type="button"
            role="tab"
            aria-selected={id === current}
            tabIndex={id === current ? 0 : -1}
            onClick={() => onChange(id)}
          >
            {title}
          </button>
        ))}
      </div>
      <div className="grow">
        {panes.map(({ id, title, content }) => (
          <Layer key={id} shown={id === current} label={title}>
            {content}
          </Layer>
        ))}
      </div>
    </div>
  );
}
