// What the field tree offers for filters and columns.
import { Columns3, Funnel } from 'lucide-react';
import { combine, type Joint } from '../../app/filter/combine.ts';
import { allFields } from '../../protocols/kit/engine/describe.ts';
import { type CaptureStore, selectedLine } from '../capture/store.ts';
import type { MenuItem } from '../controls/Menu.tsx';
import { api } from '../host/connection.ts';
import { setColumns } from '../packets/added-columns.tsx';
import { ancestors } from '../tree/lines.ts';
import { applyFilter } from './apply.ts';

export async function filterOnField(store: CaptureStore, joint: Joint): Promise<void> {
  const capture = store.getState();
  const [{ tab, row, state }, line] = [capture, selectedLine(capture)];
  if (!row || !line) return;
  const path = [line, ...ancestors(line)].map(({ place }) => place - 1).toReversed();
  await applyFilter(store, combine(state.filter, joint, await api.filter.forField({ tab, n: row.n, path })));
}

export function fieldFilterActions(store: CaptureStore): MenuItem[] {
  const capture = store.getState();
  const [{ protocol, state, picked }, field] = [capture, selectedLine(capture)?.field];
  if (!field || picked) return [];
  const by = (label: string, joint: Joint) => ({ label, run: () => filterOnField(store, joint) });
  const joined = [by('… and this value', 'and'), by('… or this value', 'or'), by('… and not this value', 'and-not')];
  return [
    { ...by('Filter on this value', 'only'), icon: Funnel },
    by('Filter out this value', 'not'),
    ...(state.filter ? joined : []),
    {
      label: 'Add as a column',
      icon: Columns3,
      disabled: !protocol.messages.some(({ fields }) => allFields(fields).some(({ name }) => name === field.name)),
      run: () => setColumns(store, (names) => [...names, `${protocol.id}.${field.name}`]),
    },
  ];
}
