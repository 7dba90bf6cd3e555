import { EyeOff } from 'lucide-react';
import { type KeyboardEvent, useDeferredValue, useEffect, useId, useMemo, useState } from 'react';
import { useStore } from 'zustand';
import { paint } from '../../protocols/gma-map/draw/marks.ts';
import { isElement, type MapDocument, type MapObject, objectsOf } from '../../protocols/gma-map/model.ts';
import { printable, shorten } from '../../protocols/kit/bytes.ts';
import { EmptyState } from '../controls/EmptyState.tsx';
import { TextInput } from '../controls/inputs.tsx';
import { revealLine, useVirtualLines } from '../controls/virtual.ts';
import type { MapStore } from './store.ts';

const ROW = 22;

/** What a person would know the object by, and what a program would. */
function captions(object: MapObject): [name: string, id: string] {
  if (object.type === '__META__') return [object.Location || object.Comment, ''];
  if (object.type === 'IMG') return [object.Name, ''];
  if (object.type === 'MAP') return [object.File, ''];
  if (object.type === 'CREATURE') return [object.Name, object.ID];
  return [object.Text || object.Image || `at ${object.X}, ${object.Y}`, object.ID];
}

function colorOf(object: MapObject): string | undefined {
  if (object.type === 'CREATURE') return paint(object.Color);
  return isElement(object) ? paint(object.Fill || object.Line) : undefined;
}

export function ObjectList({ store, map }: { store: MapStore; map: MapDocument }) {
  const selected = useStore(store, (state) => state.selection?.object);
  const [search, setSearch] = useState('');
  const words = useDeferredValue(search.trim().toLowerCase());
  const objects = useMemo(() => {
    const all = [map.meta, ...objectsOf(map)];
    const matches = (object: MapObject) => `${object.type} ${captions(object).join(' ')}`.toLowerCase().includes(words);
    return words ? all.filter(matches) : all;
  }, [map, words]);
  const current = useMemo(() => (selected ? objects.indexOf(selected) : -1), [objects, selected]);
  const { ref, first, end } = useVirtualLines(ROW);
  const id = useId();

  useEffect(() => {
    if (current >= 0) revealLine(ref.current!, current, ROW);
  }, [ref, current]);

  function onKeyDown(event: KeyboardEvent) {
    const page = Math.floor(event.currentTarget.clientHeight / ROW);
    const steps: Record<string, number> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -page,
      PageDown: page,
      Home: -Infinity,
      End: Infinity,
    };
    if (!(event.key in steps) || event.altKey || event.ctrlKey) return;
    event.preventDefault();
    store.getState().select(objects[Math.max(0, Math.min(objects.length - 1, current + steps[event.key]))], 'list');
  }

  return (
    <section className="pane map-objects">
      <header className="pane-header">
        <h2>Objects</h2>
        <TextInput
          aria-label="Find objects"
          placeholder="Find by type, name or id"
          value={search}
          onChange={setSearch}
        />
      </header>
      {objects.length === 0 && <EmptyState title="No object matches" />}
      <div
        ref={ref}
        className="scroll"
        role="listbox"
        aria-label="Objects"
        aria-activedescendant={current >= first && current < end ? `${id}${current}` : undefined}
        tabIndex={0}
        data-region
        onKeyDown={onKeyDown}
      >
        <div style={{ height: objects.length * ROW, paddingTop: Math.min(first, objects.length) * ROW }}>
          {objects.slice(first, end).map((object, offset) => {
            const [name, objectId] = captions(object).map((text) => printable(shorten(text, 100).replace(/\s+/g, ' ')));
            return (
              <div
                key={first + offset}
                id={`${id}${first + offset}`}
                role="option"
                aria-selected={object === selected}
                aria-posinset={first + offset + 1}
                aria-setsize={objects.length}
                onClick={() => store.getState().select(object, 'list')}
              >
                <span className="swatch" style={{ background: colorOf(object) }} />
                <span className="type">{object.type === '__META__' ? 'HEADER' : object.type}</span>
                <span className="ellipsis spacer">{name}</span>
                {'Hidden' in object && object.Hidden && <EyeOff aria-label="hidden" />}
                <span className="ellipsis mono muted id">{objectId}</span>
              </div>
            );
          })}
        </div>
      </div>
    </section>
  );
}
