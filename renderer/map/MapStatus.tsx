import { useMemo } from 'react';
import { useStore } from 'zustand';
import { SQUARE } from '../../protocols/gma-map/draw/squares.ts';
import { describeFormat } from '../../protocols/gma-map/summary.ts';
import { plural } from '../../protocols/kit/bytes.ts';
import type { MapStore, Reading } from './store.ts';
import type { Viewport } from './viewport.ts';

const WHERE_IMAGES_COME_FROM =
  "Images come from the map itself, from files beside it and from the mapper's cache; nothing is downloaded. " +
  'A browser does not tell where a dropped file lies: use "buslens serve FILE" to have its folder searched.';

/** A to Z, then AA, as the mapper letters its columns. */
const columnName = (column: number): string =>
  column < 0 ? '' : columnName(Math.floor(column / 26) - 1) + String.fromCharCode(65 + (column % 26));

function Pointer({ viewport }: { viewport: Viewport }) {
  const pointer = useStore(viewport.readout, (state) => state.pointer);
  if (!pointer) return null;
  const [column, row] = [pointer.x, pointer.y].map((pixels) => Math.floor(pixels / SQUARE));
  return (
    <span>
      x {Math.round(pointer.x)}, y {Math.round(pointer.y)}; square {column}, {row}
      {column >= 0 && ` (column ${columnName(column)})`}
    </span>
  );
}

export function MapStatus({ store, reading, viewport }: { store: MapStore; reading: Reading; viewport: Viewport }) {
  const progress = useStore(store, (state) => state.progress);
  const { map, gallery } = reading;
  const missing = useMemo(
    () => map.elements.filter(({ type, Image }) => type === 'TILE' && !gallery.has(Image)).length,
    [map, gallery],
  );
  return (
    <footer className="status-bar">
      <span>Format: {describeFormat(map)}</span>
      <span>{plural(map.elements.length, 'element')}</span>
      <span>{plural(map.creatures.length, 'creature')}</span>
      {missing > 0 && <span title={WHERE_IMAGES_COME_FROM}>{plural(missing, 'tile')} without an image</span>}
      {progress !== undefined && <span>Reading… {progress}%</span>}
      <span className="spacer" />
      <Pointer viewport={viewport} />
    </footer>
  );
}
