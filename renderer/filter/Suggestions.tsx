import { useEffect } from 'react';
import type { Suggestion } from '../../app/filter/complete.ts';

interface SuggestionsProps {
  id: string;
  /** The character that the list hangs under. */
  column: number;
  suggestions: Suggestion[];
  active: number;
  onPick(index: number): unknown;
}

/** The filter box keeps the focus and takes the keys. */
export function Suggestions({ id, column, suggestions, active, onPick }: SuggestionsProps) {
  useEffect(() => void document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' }), [id, active]);
  return (
    <div
      id={id}
      role="listbox"
      className="suggestions"
      aria-label="Suggestions"
      tabIndex={-1}
      style={{ left: `min(${column}ch - 9px, 100% - 320px)` }}
      onMouseDown={(event) => event.preventDefault()}
    >
      {suggestions.map(({ text, hint }, i) => (
        <div key={text} id={`${id}-${i}`} role="option" aria-selected={i === active} onClick={() => onPick(i)}>
          <span className="ellipsis">{text}</span>
          <span className="ellipsis hint">{hint}</span>
        </div>
      ))}
    </div>
  );
}
