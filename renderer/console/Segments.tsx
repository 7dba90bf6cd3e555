import './console.css';
import { rove } from '../controls/roving.ts';

interface SegmentsProps<Value extends string> {
  label: string;
  /** The label of each value. */
  choices: Record<Value, string>;
  value: Value;
  onChange(value: NoInfer<Value>): void;
}

/** A row of buttons of which one is chosen, at the top of a side pane. */
export function Segments<Value extends string>({ label, choices, value, onChange }: SegmentsProps<Value>) {
  return (
    <div
      className="segments"
      role="radiogroup"
      aria-label={label}
      onKeyDown={(event) => rove(event, '[role=radio]', 'horizontal')?.click()}
    >
      {(Object.keys(choices) as Value[]).map((each) => (
        <button
          key={each}
          type="button"
          role="radio"
          aria-checked={each === value}
          tabIndex={each === value ? 0 : -1}
          onClick={() => onChange(each)}
        >
          {choices[each]}
        </button>
      ))}
    </div>
  );
}
