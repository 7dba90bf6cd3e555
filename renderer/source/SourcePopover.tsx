import { type FormEvent, type ReactNode, useState } from 'react';
import type { Source } from '../../app/ports/source.ts';
import { Button } from '../controls/Button.tsx';
import { Popover } from '../controls/Popover.tsx';

interface SourcePopoverProps {
  label: string;
  source: Source;
  anchor: HTMLElement;
  fields(draft: Source, onChange: (source: Source) => void): ReactNode;
  onApply(source: Source): unknown;
  onClose(): void;
}

/** Edits a copy of the source, so that a half-typed baud rate never reaches the port. */
export function SourcePopover({ label, source, anchor, fields, onApply, onClose }: SourcePopoverProps) {
  const [draft, setDraft] = useState(source);
  function apply(event: FormEvent) {
    event.preventDefault();
    event.stopPropagation();
    onClose();
    onApply(draft);
  }
  return (
    <Popover aria-label={label} anchor={anchor} onClose={onClose}>
      <form className="form source-form" onSubmit={apply}>
        {fields(draft, setDraft)}
        <div className="wide buttons">
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" look="primary">
            Apply
          </Button>
        </div>
      </form>
    </Popover>
  );
}
