import type { FieldInfo, FormField, Values } from '../../protocols/kit/shapes.ts';

type Path = FormField['path'];

const isObject = (value: unknown): value is Values => typeof value === 'object' && value !== null;

/** What the user has set at this path, if anything. */
export const valueAt = (values: Values, path: Path): unknown =>
  path.reduce<unknown>(
    (inner, key) => (isObject(inner) && Object.hasOwn(inner, key) ? inner[key] : undefined),
    values,
  ) ?? undefined;

/** A copy of `given` with one value set, or left out if it is undefined. */
export function withValue(given: unknown, form: FormField[], [key, ...rest]: Path, value: unknown): unknown {
  let inner = value;
  if (rest.length > 0) {
    const control = form.find(({ path }) => path.at(-1) === key);
    const before = isObject(given) ? given[key] : undefined;
    // A list that stands at its default is taken over whole, or its other items would vanish.
    const start = control?.info.kind === 'list' && !Array.isArray(before) ? control.value : before;
    inner = withValue(start, control?.fields ?? [], rest, value);
  }
  if (typeof key === 'number') return Object.assign(Array.isArray(given) ? [...given] : [], { [key]: inner ?? null });
  const { [key]: _, ...others } = isObject(given) ? given : {};
  return inner === undefined ? others : { ...others, [key]: inner };
}

/** What an optional field starts as when the user includes it. */
export function firstValue(info: FieldInfo): unknown {
  const blank = {
    number: info.min ?? 0,
    flags: [],
    boolean: false,
    text: info.choices?.[0] ?? '',
    bytes: '',
    list: [],
    group: {},
  };
  return info.default ?? blank[info.kind];
}
