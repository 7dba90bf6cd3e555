import type { Found } from '../../app/api/rows.ts';
import type { Sought } from '../../app/capture/find.ts';
import type { CaptureStore } from '../capture/store.ts';
import { api } from '../host/connection.ts';

/** Selects the next listed row that matches, and the bytes that do. */
async function seekNow(store: CaptureStore, sought: Sought, backwards: boolean): Promise<Found> {
  const { tab, selected, goTo, showRow, selectField } = store.getState();
  const found = await api.rows.find({ tab, sought, from: selected, backwards });
  if (typeof found === 'string') return found;
  // Bytes can be picked only in the row that is shown.
  const row = await api.capture.row({ tab, n: found.n });
  goTo(found.n);
  showRow(row);
  if (found.bytes) selectField(undefined, found.bytes);
  return found;
}

const latest = new WeakMap<CaptureStore, { key: string; done: Promise<Found> }>();

/** The same search waits for the one before, so that every press of a key is a step. Another cancels it. */
export function seek(store: CaptureStore, sought: Sought, backwards: boolean): Promise<Found> {
  const key = JSON.stringify([sought, backwards]);
  const before = latest.get(store);
  const run = () => seekNow(store, sought, backwards);
  const waits = before?.key === key;
  const done = waits ? before.done.then((found) => (typeof found === 'string' ? found : run())) : run();
  const entry = { key, done };
  latest.set(store, entry);
  return done.finally(() => latest.get(store) === entry && latest.delete(store));
}
