import { ChevronDown } from 'lucide-react';
import type { Source } from '../../app/ports/source.ts';
import type { Link } from '../../protocols/kit/link.ts';
import { PopoverButton } from '../controls/Popover.tsx';
import { SettingsFields, settingsLabel } from './SettingsFields.tsx';
import { SourcePopover } from './SourcePopover.tsx';

/** Shows the line settings and edits them. Draws nothing for ports that have none. */
export function SettingsButton({
  source,
  link,
  onApply,
}: {
  source: Source;
  link?: Link;
  onApply(source: Source): unknown;
}) {
  const label = settingsLabel(source, link);
  if (!label) return null;
  return (
    <PopoverButton
      className="drop-down"
      aria-label={`Port settings: ${label}`}
      title="Port settings"
      popup={(props) => (
        <SourcePopover
          label="Port settings"
          source={source}
          fields={(draft, onChange) => <SettingsFields source={draft} link={link} onChange={onChange} />}
          onApply={onApply}
          {...props}
        />
      )}
    >
      {label}
      <ChevronDown />
    </PopoverButton>
  );
}
