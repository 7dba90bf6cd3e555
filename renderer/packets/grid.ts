// AG Grid as a window on rows that stay in the service. It is driven without React, because it repaints on a clock.
import {
  CellStyleModule,
  type ColDef,
  ColumnApiModule,
  createGrid,
  type GridApi,
  type IGetRowsParams,
  InfiniteRowModelModule,
  RenderApiModule,
  RowApiModule,
  RowSelectionModule,
  RowStyleModule,
  ScrollApiModule,
  themeQuartz,
} from 'ag-grid-community';
import type { ListRow } from '../../app/api/capture.ts';
import { STATUS_LOOKS } from '../capture/status.ts';

export const ROW_HEIGHT = 22;
const BLOCK = 64;

const modules = [
  CellStyleModule,
  ColumnApiModule,
  InfiniteRowModelModule,
  RenderApiModule,
  RowApiModule,
  RowSelectionModule,
  RowStyleModule,
  ScrollApiModule,
];

const theme = themeQuartz.withParams({
  accentColor: 'var(--accent)',
  backgroundColor: 'var(--bg)',
  borderColor: 'var(--border)',
  browserColorScheme: 'inherit',
  cellHorizontalPadding: 6,
  dataFontSize: 12,
  fontFamily: 'inherit',
  foregroundColor: 'var(--text)',
  headerBackgroundColor: 'var(--bg-chrome)',
  headerColumnResizeHandleColor: 'var(--border)',
  headerColumnResizeHandleHeight: '50%',
  headerColumnResizeHandleWidth: 1,
  headerFontSize: 12,
  headerTextColor: 'var(--text-muted)',
  rowBorder: false,
  rowHoverColor: 'var(--bg-hover)',
  selectedRowBackgroundColor: 'transparent',
  wrapperBorder: false,
  wrapperBorderRadius: 0,
});

export interface GridOwner {
  /** The rows at these places of the list, from 0. */
  fetch(from: number, count: number): Promise<ListRow[]>;
  isSelected(n: number): boolean;
  scrolled(): void;
}

export class PacketGrid {
  count = 0;
  readonly #api: GridApi<ListRow>;
  readonly #owner: GridOwner;
  /** Blocks that were fetched ahead of the latest `update`, so that the grid never paints a blank row at the tail. */
  #ready = new Map<number, ListRow[]>();

  constructor(element: HTMLElement, owner: GridOwner) {
    this.#owner = owner;
    const tone = (row?: ListRow) => row && STATUS_LOOKS[row.status].tone;
    this.#api = createGrid<ListRow>(
      element,
      {
        theme,
        columnDefs: [],
        defaultColDef: { sortable: false, suppressMovable: true, cellDataType: false, minWidth: 36 },
        rowModelType: 'infinite',
        datasource: { getRows: (request) => this.#getRows(request) },
        cacheBlockSize: BLOCK,
        maxBlocksInCache: 4,
        maxConcurrentDatasourceRequests: 8,
        rowBuffer: 6,
        rowHeight: ROW_HEIGHT,
        headerHeight: 28,
        animateRows: false,
        rowSelection: { mode: 'multiRow', checkboxes: false, headerCheckbox: false, enableClickSelection: false },
        rowClassRules: {
          'row-error': ({ data }) => tone(data) === 'error',
          'row-warning': ({ data }) => tone(data) === 'warning',
          'row-noise': ({ data }) => tone(data) === 'muted',
          'row-gap': ({ data }) => data?.gap !== undefined,
        },
        // The list holds the focus as a whole, which survives rows coming and going.
        suppressCellFocus: true,
        suppressHeaderFocus: true,
        suppressNoRowsOverlay: true,
        suppressAnimationFrame: true,
        suppressScrollOnNewData: true,
        onBodyScroll: ({ direction }) => direction === 'vertical' && owner.scrolled(),
      },
      { modules },
    );
  }

  /** The places of the first row in sight and of the one after the last, with their fractions. */
  get sight(): { top: number; bottom: number } {
    const { top, bottom } = this.#api.getVerticalPixelRange();
    return { top: top / ROW_HEIGHT, bottom: bottom / ROW_HEIGHT };
  }

  setColumns(columns: ColDef<ListRow>[]): void {
    this.#api.setGridOption('columnDefs', columns);
  }

  rowAt(place: number): ListRow | undefined {
    return this.#api.getDisplayedRowAtIndex(place)?.data;
  }

  /** Takes a new number of rows and reads those in sight again. `toEnd` is asked once they have arrived. */
  async update(count: number, toEnd: () => boolean): Promise<void> {
    const ready = new Map<number, ListRow[]>();
    if (toEnd()) {
      const { top, bottom } = this.sight;
      const from = Math.max(0, Math.floor((count - (bottom - top) - 8) / BLOCK) * BLOCK);
      const rows = await this.#owner.fetch(from, count - from);
      for (let at = 0; at < rows.length; at += BLOCK) ready.set(from + at, rows.slice(at, at + BLOCK));
    }
    if (this.#api.isDestroyed()) return;
    this.#ready = ready;
    this.count = count;
    this.#api.setRowCount(count, true);
    if (toEnd()) this.reveal(count - 1, 'bottom');
    this.#api.refreshInfiniteCache();
  }

  reveal(place: number, position?: 'top' | 'middle' | 'bottom'): void {
    if (this.count > 0) this.#api.ensureIndexVisible(Math.max(0, Math.min(place, this.count - 1)), position);
  }

  paintSelection(): void {
    this.#api.forEachNode((node) => {
      const selected = node.data !== undefined && this.#owner.isSelected(node.data.n);
      if (node.data && node.isSelected() !== selected) node.setSelected(selected);
    });
  }

  destroy(): void {
    this.#api.destroy();
  }

  #getRows({ startRow, successCallback, failCallback }: IGetRowsParams): void {
    const deliver = (rows: ListRow[]) => {
      if (this.#api.isDestroyed()) return;
      successCallback(rows, this.count);
      this.paintSelection();
    };
    const ready = this.#ready.get(startRow);
    if (ready) queueMicrotask(() => deliver(ready));
    else this.#owner.fetch(startRow, BLOCK).then(deliver, failCallback);
  }
}
