import type { CaptureStore } from '../capture/store.ts';
import { api } from '../host/connection.ts';
import { rememberFilter } from './history.ts';

/** Filters a tab's list. The bar shows the expression, and keeps it among the recent ones. */
export async function applyFilter(store: CaptureStore, expression: string): Promise<void> {
  const { tab, state } = store.getState();
  const text = expression.trim();
  await api.filter.set({ tab, text });
  rememberFilter(state.protocol, text);
}
