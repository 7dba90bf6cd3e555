import { CircleAlert, CircleCheck, TriangleAlert } from 'lucide-react';
import type { Problems } from '../../protocols/gma-map/problems.ts';
import { printable } from '../../protocols/kit/bytes.ts';
import { EmptyState } from '../controls/EmptyState.tsx';

export function ProblemList({ problems, onPick }: { problems: Problems; onPick(line: number): void }) {
  const { list, errors, warnings } = problems;
  if (list.length === 0) return <EmptyState icon={CircleCheck} title="No problems" hint="Every record was read." />;
  return (
    <div className="pane">
      <ul className="scroll map-problems">
        {list.map(({ severity, line, message }, index) => (
          <li key={index}>
            <button type="button" className={severity} onClick={() => onPick(line)}>
              {severity === 'error' ? <CircleAlert aria-label="Error" /> : <TriangleAlert aria-label="Warning" />}
              <span className="muted">Line {line}</span>
              {printable(message)}
            </button>
          </li>
        ))}
        {errors + warnings > list.length && <li className="muted">and {errors + warnings - list.length} more</li>}
      </ul>
    </div>
  );
}
