import type { CaptureState } from '../../app/api/capture.ts';
import { Disconnected } from '../../app/api/client.ts';
import { type CaptureStore, selectedRows } from '../capture/store.ts';
import { attempt } from '../controls/toast.tsx';
import { api } from '../host/connection.ts';
import { standardColumns } from './columns.ts';
import { PacketGrid, ROW_HEIGHT } from './grid.ts';

/** Past this, a browser's element height runs out, the grid squeezes its scroll range, and a pixel is no longer a pixel. */
const MOST_UNSQUEEZED = 700_000;

const digitsOf = ({ rows }: CaptureState) => Math.max(4, String(rows).length);

/** Keeps the grid in step with the tab: its rows, its selection, and whether it follows the tail. */
export class ListController {
  readonly #store: CaptureStore;
  readonly #grid: PacketGrid;
  readonly #ending = new AbortController();
  /** Whether the latest scrolling was the user's doing and not ours. */
  #byUser = false;
  /** One thing at a time, so that keys pressed faster than rows arrive are all counted. */
  #queue: Promise<unknown> = Promise.resolve();
  #updateWaiting = false;
  #wheelRest = 0;

  constructor(element: HTMLElement, store: CaptureStore) {
    this.#store = store;
    this.#grid = new PacketGrid(element, {
      fetch: (from, count) => api.capture.rows({ tab: store.getState().tab, from, count }),
      isSelected: (n) => this.#isSelected(n),
      scrolled: () => this.#byUser && store.setState({ following: this.#atEnd }),
    });
    const { signal } = this.#ending;
    element.addEventListener('wheel', (event) => this.#wheel(event), { signal, passive: false, capture: true });
    element.addEventListener('pointerdown', (event) => this.#press(event), { signal, capture: true });

    const { state, reveal } = store.getState();
    this.#grid.setColumns(standardColumns(digitsOf(state)));
    this.#update();
    if (reveal) this.#goTo(reveal.n);
    const unsubscribe = store.subscribe((now, before) => {
      const [a, b] = [now.state, before.state];
      if (digitsOf(a) !== digitsOf(b)) this.#grid.setColumns(standardColumns(digitsOf(a)));
      const changed = a.listed !== b.listed || a.rows !== b.rows || a.version !== b.version;
      if (changed || (now.following && !before.following)) this.#update();
      if (now.selected !== before.selected || now.anchor !== before.anchor) this.#grid.paintSelection();
      if (now.reveal && now.reveal !== before.reveal) this.#goTo(now.reveal.n);
    });
    signal.addEventListener('abort', unsubscribe);
  }

  /** The rows that Page Down moves by. */
  get page(): number {
    const { top, bottom } = this.#grid.sight;
    return Math.max(1, Math.floor(bottom - top) - 1);
  }

  click(place: number, { extend = false, forMenu = false }): void {
    const row = this.#grid.rowAt(place);
    if (row && !(forMenu && this.#isSelected(row.n))) this.#store.getState().select(row.n, extend);
  }

  /** Moves the selection. Going to the very end follows the tail again. */
  step(rows: number, extend = false): void {
    this.#enqueue(async () => {
      const { tab, selected, select } = this.#store.getState();
      const { count, sight } = this.#grid;
      if (count === 0) return;
      const outside = rows > 0 ? Math.ceil(sight.top) - 1 : Math.min(count, Math.floor(sight.bottom));
      const from = selected ? await api.capture.placeOf({ tab, n: selected }) : outside;
      const place = Math.max(0, Math.min(from + rows, count - 1));
      const [row] = await api.capture.rows({ tab, from: place, count: 1 });
      this.#store.setState({ following: rows === Infinity });
      this.#reveal(place);
      if (row) select(row.n, extend);
    });
  }

  destroy(): void {
    this.#ending.abort();
    this.#grid.destroy();
  }

  get #atEnd(): boolean {
    return this.#grid.sight.bottom >= this.#grid.count - 0.5;
  }

  #isSelected(n: number): boolean {
    const range = selectedRows(this.#store.getState());
    return range !== undefined && n >= range.first && n <= range.last;
  }

  #enqueue(work: () => Promise<void>): void {
    const { signal } = this.#ending;
    // The banner already tells of a lost connection, and a closed tab's failures concern nobody.
    const quiet = (error: unknown) => error instanceof Disconnected || signal.aborted || Promise.reject(error);
    this.#queue = this.#queue.then(() => signal.aborted || attempt(() => work().catch(quiet)));
  }

  #update(): void {
    if (this.#updateWaiting) return;
    this.#updateWaiting = true;
    this.#enqueue(async () => {
      this.#updateWaiting = false;
      const following = () => this.#store.getState().following;
      const { listed } = this.#store.getState().state;
      const { top } = this.#grid.sight;
      if (following()) this.#byUser = false;
      await this.#grid.update(listed, following);
      // In a squeezed range, new rows would shift the ones that the user is reading.
      if (!following() && listed > MOST_UNSQUEEZED && Math.abs(this.#grid.sight.top - top) > 0.5) {
        this.#reveal(Math.round(top), 'top');
      }
    });
  }

  #goTo(n: number): void {
    this.#enqueue(async () => {
      const { tab } = this.#store.getState();
      const place = await api.capture.placeOf({ tab, n });
      if (place >= this.#grid.count) await this.#grid.update((await api.capture.state({ tab })).listed, () => false);
      const { top, bottom } = this.#grid.sight;
      this.#reveal(place, place + 1 > top && place < bottom ? undefined : 'middle');
    });
  }

  #reveal(place: number, position?: 'top' | 'middle'): void {
    this.#byUser = false;
    this.#grid.reveal(place, position);
  }

  /** Rows hold still under the pointer. A list that is not yet full has nothing to hold. */
  #press({ target }: PointerEvent): void {
    if (target instanceof Element && target.closest('.ag-header')) return;
    this.#byUser = true;
    if (this.#grid.sight.top > 0 || !this.#atEnd) this.#store.setState({ following: false });
  }

  #wheel(event: WheelEvent): void {
    if (event.ctrlKey || event.shiftKey || event.deltaY === 0) return;
    const { count, sight } = this.#grid;
    this.#byUser = true;
    if (event.deltaY < 0 && sight.top > 0) this.#store.setState({ following: false });
    if (event.deltaY > 0 && this.#atEnd) this.#store.setState({ following: true });
    if (count <= MOST_UNSQUEEZED) return;

    // Left to the browser, one notch of the wheel would skip whole screens.
    event.preventDefault();
    this.#wheelRest += event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY / ROW_HEIGHT : event.deltaY;
    const rows = Math.trunc(this.#wheelRest);
    this.#wheelRest -= rows;
    if (rows !== 0) this.#grid.reveal(Math.round(sight.top) + rows, 'top');
  }
}
