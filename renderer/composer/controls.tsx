// The control for each kind of single value.
import { hexNumber } from '../../protocols/kit/bytes.ts';
import type { FieldInfo, FormField } from '../../protocols/kit/shapes.ts';
import { Checkbox, Select, TextInput } from '../controls/inputs.tsx';

export interface ControlProps {
  id: string;
  field: FormField;
  /** What the user has set, which is ahead of `field.value` while they type. */
  given: unknown;
  onChange(value: unknown): void;
}

const OTHER = '\0other';

function asText(value: unknown, { hex, max = 0 }: FieldInfo): string {
  const inHex = hex && typeof value === 'number' && Number.isInteger(value) && value >= 0;
  return inHex ? hexNumber(value, Math.max(2, max.toString(16).length)) : String(value ?? '');
}

function rangeOf(info: FieldInfo): string | undefined {
  if (info.kind !== 'number' || info.min === undefined || info.max === undefined) return undefined;
  return `${asText(info.min, info)} to ${asText(info.max, info)}`;
}

const errorProps = ({ id, field }: ControlProps) => ({
  'aria-invalid': field.error !== undefined,
  'aria-describedby': field.error && `${id}-error`,
});

function Typed(props: ControlProps) {
  const { id, field, given, onChange } = props;
  const { info } = field;
  // A computed value shows as a placeholder, so that typing overrides it and clearing gives it back.
  const auto = `${asText(field.value, info)} (computed)`;
  return (
    <>
      <TextInput
        id={id}
        className="mono"
        value={asText(info.computed ? given : (given ?? field.value), info)}
        placeholder={info.computed ? auto : info.kind === 'bytes' ? 'Hex, as in 01 A0 FF' : rangeOf(info)}
        title={rangeOf(info)}
        onChange={(text) => onChange(info.computed && text === '' ? undefined : text)}
        {...errorProps(props)}
      />
      {info.unit && <span className="unit">{info.unit}</span>}
    </>
  );
}

/** A number with named values. Any other number can still be typed. */
function Named(props: ControlProps) {
  const { id, field, given, onChange } = props;
  const { names = [] } = field.info;
  const current = names.find(({ name }) => name === (given ?? field.value));
  return (
    <>
      {!current && <Typed {...props} />}
      <Select
        id={current && id}
        aria-label={current ? undefined : `Named values of ${field.label}`}
        value={current?.name ?? OTHER}
        choices={[...names.map(({ name }) => name), { value: OTHER, label: 'Other…' }]}
        onChange={(name) => onChange(name === OTHER ? asText(current?.raw, field.info) : name)}
        {...(current && errorProps(props))}
      />
    </>
  );
}

function Flags({ field, given, onChange }: ControlProps) {
  const set = [given, field.value].find(Array.isArray)?.map(String) ?? [];
  // A frame from the bus may have bits set that have no name.
  const names = new Set([...(field.info.names ?? []).map(({ name }) => name), ...set]);
  return (
    <div className="flags" role="group" aria-label={field.label}>
      {[...names].map((name) => (
        <Checkbox
          key={name}
          value={set.includes(name)}
          onChange={(on) => onChange(on ? [...set, name] : set.filter((other) => other !== name))}
        >
          {name}
        </Checkbox>
      ))}
    </div>
  );
}

export function Control(props: ControlProps) {
  const { id, field, given, onChange } = props;
  const { kind, names, choices, computed } = field.info;
  const value = given ?? field.value;
  if (kind === 'boolean') return <Checkbox id={id} value={Boolean(value)} onChange={onChange} />;
  if (kind === 'flags') return <Flags {...props} />;
  if (choices) {
    const all = [...new Set([...choices, String(value)])];
    return <Select id={id} value={String(value)} choices={all} onChange={onChange} {...errorProps(props)} />;
  }
  return names?.length && !computed ? <Named {...props} /> : <Typed {...props} />;
}
