import { useStore } from 'zustand';
import { cssColor } from '../../protocols/gma-map/colors.ts';
import {
  type AnyValues,
  type FieldType,
  isObject,
  isZero,
  points,
  type Schema,
} from '../../protocols/gma-map/field-types.ts';
import { nameOf, SCHEMAS } from '../../protocols/gma-map/model.ts';
import { plural, printable, shorten } from '../../protocols/kit/bytes.ts';
import { EmptyState } from '../controls/EmptyState.tsx';
import type { MapStore } from './store.ts';

const LONGEST_VALUE = 400;
const POINTS_SHOWN = 12;
/** Zero is a place or a choice here, and not just an absence. */
const SHOWN_AT_ZERO = /^(X|Y|Z|Gx|Gy|Width|Start|Extent|MaxHP)$/;

function display(value: unknown, type?: FieldType<unknown>): string {
  if (type?.words) return (type.words[Number(value)] ?? String(value)) || 'solid';
  if (!type || isObject(value)) return typeof value === 'string' ? value : JSON.stringify(value);
  if (typeof value === 'boolean') return 'yes';
  if (!Array.isArray(value)) return String(value);
  if (type !== points) return value.join(', ');
  const count = value.length / 2;
  const shown = Array.from(
    { length: Math.min(count, POINTS_SHOWN) },
    (_, i) => `(${value[2 * i]},\u00a0${value[2 * i + 1]})`,
  );
  return shown.join(' ') + (count > POINTS_SHOWN ? ` and ${count - POINTS_SHOWN} more` : '');
}

function rowsOf(values: AnyValues, schema: Schema, path = ''): [name: string, value: string][] {
  const known = Object.entries(schema).flatMap(([name, type]): [string, string][] => {
    const value = values[name];
    const { nested } = type;
    if (nested)
      return [value].flat().flatMap((item) => (isObject(item) ? rowsOf(item, nested, `${path}${name}.`) : []));
    if (isZero(value) && !type.words && !SHOWN_AT_ZERO.test(name)) return [];
    return [
      [
        path + name,
        name === 'ImageData' ? `${plural(String(value).length, 'character')} of base64` : display(value, type),
      ],
    ];
  });
  return [
    ...known,
    ...[...(values.extra ?? [])].map(([name, value]): [string, string] => [path + name, display(value)]),
  ];
}

export function Attributes({ store }: { store: MapStore }) {
  const object = useStore(store, (state) => state.selection?.object);
  return (
    <section className="pane map-attributes" aria-label="Attributes">
      <header className="pane-header">
        <h2>Attributes</h2>
        {object && <span className="ellipsis">{printable(nameOf(object))}</span>}
      </header>
      {object ? (
        <dl className="scroll" tabIndex={0} data-region>
          {rowsOf(object, SCHEMAS[object.type]).map(([name, value], index) => (
            <div key={index}>
              <dt>{printable(shorten(name))}</dt>
              <dd>
                {/(Line|Fill|Color)$/.test(name) && <span className="swatch" style={{ background: cssColor(value) }} />}
                {printable(shorten(value, LONGEST_VALUE))}
              </dd>
            </div>
          ))}
        </dl>
      ) : (
        <EmptyState title="Nothing is selected" hint="Click an object on the map, in the list or in the source." />
      )}
    </section>
  );
}
