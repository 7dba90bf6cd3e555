import { ChevronRight, Plus, RotateCcw, X } from 'lucide-react';
import { createContext, type ReactNode, use, useId, useState } from 'react';
import type { FormField, Values } from '../../protocols/kit/shapes.ts';
import { counted } from '../capture/format.ts';
import { Button, IconButton } from '../controls/Button.tsx';
import { Checkbox } from '../controls/inputs.tsx';
import { Control } from './controls.tsx';
import { firstValue, valueAt } from './values.ts';

/** A strip of pixels has thousands of items, so they are drawn a page at a time. */
const ITEMS_A_PAGE = 32;

export const Editing = createContext<{ values: Values; set(path: FormField['path'], value: unknown): void }>({
  values: {},
  set() {},
});

const anyWithin = (field: FormField, test: (field: FormField) => unknown): boolean =>
  Boolean(test(field)) || (field.fields?.some((inner) => anyWithin(inner, test)) ?? false);

export const hasError = (fields: FormField[]): boolean =>
  fields.some((field) => anyWithin(field, ({ error }) => error));

/** The controls of one level. Lengths and checksums are folded away, unless one is overridden or at fault. */
export function Fields({ fields }: { fields: FormField[] }) {
  const { values } = use(Editing);
  const [unfolded, setUnfolded] = useState(false);
  const computed = fields.filter(({ info }) => info.computed);
  const matters = computed.some(({ path, error }) => error || valueAt(values, path) !== undefined);
  return (
    <>
      {fields
        .filter(({ info }) => !info.computed && !info.readOnly)
        .map((field) => (
          <Field key={field.name} field={field} />
        ))}
      {computed.length > 0 && (
        <details open={unfolded || matters} onToggle={(event) => setUnfolded(event.currentTarget.open)}>
          <summary title="Worked out for you. Type over one to send a bad frame on purpose.">
            <ChevronRight />
            <span className="ellipsis">Computed: {computed.map(({ label }) => label).join(', ')}</span>
          </summary>
          {computed.map((field) => (
            <Field key={field.name} field={field} />
          ))}
        </details>
      )}
    </>
  );
}

/** `extra` is a list item's Remove button. */
function Field({ field, extra }: { field: FormField; extra?: ReactNode }) {
  const id = useId();
  const { values, set } = use(Editing);
  const { info, path, label, error } = field;
  const given = valueAt(values, path);
  const absent = info.optional && given === undefined && field.value === undefined;
  const nested = info.kind === 'group' || info.kind === 'list';
  const problem = error && (
    <p id={`${id}-error`} className="field-error">
      {error}
    </p>
  );
  const include = info.optional && (
    <Checkbox
      aria-label={`Include ${label}`}
      title="Optional"
      value={!absent}
      onChange={(on) => set(path, on ? firstValue(info) : undefined)}
    />
  );

  if (nested && !absent) {
    return (
      <div className="nested" role="group" aria-label={label}>
        <div className="nested-title" title={info.help}>
          {include}
          {label}
          {info.kind === 'list' && <span className="hint">{counted(field.fields?.length ?? 0, 'item')}</span>}
          <span className="spacer" />
          {extra}
        </div>
        <div className="nested-fields">
          {info.kind === 'list' ? <Items list={field} /> : <Fields fields={field.fields ?? []} />}
          {problem}
        </div>
      </div>
    );
  }
  return (
    <div className="field">
      <span className="field-label" title={info.help}>
        {include}
        <label htmlFor={id}>{label}</label>
      </span>
      <div className="field-control">
        {absent ? (
          <span className="hint">Left out</span>
        ) : (
          <Control id={id} field={field} given={given} onChange={(value) => set(path, value)} />
        )}
        {info.computed && given !== undefined && (
          <IconButton icon={RotateCcw} label={`Compute ${label} again`} onClick={() => set(path, undefined)} />
        )}
        {extra}
      </div>
      {problem || (info.formatted && info.help && <p className="hint">{info.help}</p>)}
    </div>
  );
}

function Items({ list }: { list: FormField }) {
  const { values, set } = use(Editing);
  const [pages, setPages] = useState(1);
  const { fields = [], info, path } = list;
  const items: unknown[] = [valueAt(values, path), list.value].find(Array.isArray) ?? [];
  const fixed = info.min !== undefined && info.min === info.max && items.length === info.min;
  // A faulty item is shown wherever it is.
  const shown = fields.filter((field, i) => i < pages * ITEMS_A_PAGE || hasError([field]));

  function add() {
    set(path, [...items, null]);
    setPages(Math.max(pages, Math.ceil((items.length + 1) / ITEMS_A_PAGE)));
  }
  return (
    <>
      {shown.map((field) => {
        const at = Number(field.path.at(-1));
        const remove = (
          <IconButton icon={X} label={`Remove ${field.label}`} onClick={() => set(path, items.toSpliced(at, 1))} />
        );
        return <Field key={at} field={field} extra={!fixed && remove} />;
      })}
      <div className="field-control">
        {shown.length < fields.length && (
          <Button look="quiet" onClick={() => setPages(pages * 2)}>
            Show more ({fields.length - shown.length} hidden)
          </Button>
        )}
        {!fixed && (
          <Button look="quiet" icon={Plus} aria-label={`Add to ${list.label}`} onClick={add}>
            Add
          </Button>
        )}
      </div>
    </>
  );
}
