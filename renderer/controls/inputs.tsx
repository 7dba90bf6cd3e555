import { ChevronDown } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';

type Plain = string | number | boolean;
export type Choice<Value> = Value | { value: Value; label: string; group?: string };

/** The element's own props, with an `onChange` that is given the value. */
type Props<Tag extends 'select' | 'input', Value> = Omit<ComponentProps<Tag>, 'value' | 'onChange'> & {
  value: Value;
  onChange(value: Value): void;
};

export function Select<Value extends Plain>(props: Props<'select', Value> & { choices: readonly Choice<Value>[] }) {
  const { value, onChange, choices, className = '', ...rest } = props;
  const all = choices.map((choice) => (typeof choice === 'object' ? choice : { value: choice, label: String(choice) }));
  const optionsOf = (group?: string) =>
    all
      .filter((choice) => choice.group === group)
      .map((choice) => (
        <option key={String(choice.value)} value={String(choice.value)}>
          {choice.label}
        </option>
      ));
  const choose = (text: string) => {
    const chosen = all.find((choice) => String(choice.value) === text);
    if (chosen) onChange(chosen.value);
  };
  return (
    <span className={`select ${className}`}>
      <select value={String(value)} onChange={(event) => choose(event.target.value)} {...rest}>
        {optionsOf()}
        {[...new Set(all.flatMap((choice) => choice.group ?? []))].map((group) => (
          <optgroup key={group} label={group}>
            {optionsOf(group)}
          </optgroup>
        ))}
      </select>
      <ChevronDown />
    </span>
  );
}

export function TextInput({ onChange, className = '', ...rest }: Props<'input', string>) {
  return (
    <input
      className={`input ${className}`}
      spellCheck={false}
      autoComplete="off"
      onChange={(event) => onChange(event.target.value)}
      {...rest}
    />
  );
}

export function Checkbox({
  value,
  onChange,
  children,
  title,
  ...rest
}: Props<'input', boolean> & { children?: ReactNode }) {
  return (
    <label className="checkbox" title={title}>
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.target.checked)} {...rest} />
      {children}
    </label>
  );
}
