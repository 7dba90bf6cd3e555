import './export.css';
import { useState } from 'react';
import { nameKey } from '../../protocols/kit/errors.ts';
import { useCapture } from '../capture/store.ts';
import { Checkbox, TextInput } from '../controls/inputs.tsx';
import { api } from '../host/connection.ts';
import { useAnswer } from '../host/poll.ts';

/** Ticks some of the fields that a filter can name. They keep the order in which they were ticked. */
export function FieldChooser({ chosen, onChange }: { chosen: string[]; onChange(names: string[]): void }) {
  const tab = useCapture((capture) => capture.tab);
  const fields = useAnswer(() => api.filter.fields({ tab })).value ?? [];
  const [search, setSearch] = useState('');
  const shown = fields.filter(({ name, label }) => nameKey(`${name}\0${label}`).includes(nameKey(search)));
  return (
    <div className="field-chooser">
      <TextInput
        type="search"
        aria-label="Search the fields"
        placeholder="Search the fields"
        value={search}
        onChange={setSearch}
      />
      <div className="choices" role="group" aria-label="Fields to choose from">
        {shown.map(({ name, label }) => (
          <Checkbox
            key={name}
            aria-label={name}
            value={chosen.includes(name)}
            onChange={(on) => onChange(on ? [...chosen, name] : chosen.filter((other) => other !== name))}
          >
            <span className="mono">{name}</span>
            <span className="ellipsis hint">{label}</span>
          </Checkbox>
        ))}
        {fields.length > 0 && shown.length === 0 && <p className="hint">No field has that name.</p>}
      </div>
      <p className="hint">{chosen.length > 0 ? `In this order: ${chosen.join(', ')}` : 'No field is chosen.'}</p>
    </div>
  );
}
