import { Eye, Grid3x3, Layers, type LucideIcon, Maximize, Rows3, SunMoon, Swords, ZoomIn, ZoomOut } from 'lucide-react';
import { useMemo } from 'react';
import { useStore } from 'zustand';
import type { Theme } from '../../protocols/gma-map/draw/marks.ts';
import { layersOf, levelsOf } from '../../protocols/gma-map/draw/scene.ts';
import type { MapDocument } from '../../protocols/gma-map/model.ts';
import { printable, shorten } from '../../protocols/kit/bytes.ts';
import { Button, IconButton } from '../controls/Button.tsx';
import { Checkbox } from '../controls/inputs.tsx';
import { Popover, PopoverButton } from '../controls/Popover.tsx';
import { useCommand } from '../shell/commands.ts';
import { ZOOM_STEP } from './MapCanvas.tsx';
import type { MapStore } from './store.ts';
import type { Viewport } from './viewport.ts';

export function ZoomControls({ viewport }: { viewport: Viewport }) {
  const percent = useStore(viewport.readout, ({ zoom }) => Number((zoom * 100).toFixed(zoom < 0.1 ? 1 : 0)));
  const actualSize = () => viewport.zoomBy(1 / viewport.zoom);
  useCommand({ id: 'map.fit', title: 'Fit the map to the view', keys: 'F', run: () => viewport.fit() });
  useCommand({ id: 'map.actualSize', title: 'Show the map at actual size', keys: '1', run: actualSize });
  return (
    <>
      <IconButton icon={ZoomOut} label="Zoom out" onClick={() => viewport.zoomBy(1 / ZOOM_STEP)} />
      <Button look="quiet" className="map-zoom" title="Actual size (1)" onClick={actualSize}>
        {percent}%
      </Button>
      <IconButton icon={ZoomIn} label="Zoom in" onClick={() => viewport.zoomBy(ZOOM_STEP)} />
      <Button look="quiet" icon={Maximize} title="Fit to content (F)" onClick={() => viewport.fit()}>
        Fit
      </Button>
    </>
  );
}

const TOGGLES = [
  { name: 'grid', label: 'Grid', what: 'the grid', keys: 'G', icon: Grid3x3 },
  { name: 'hidden', label: 'Hidden', what: 'hidden objects', keys: 'H', icon: Eye },
  { name: 'combat', label: 'Combat', what: 'threat zones and health bars', keys: 'C', icon: Swords },
] as const;

function Toggle({ store, toggle }: { store: MapStore; toggle: (typeof TOGGLES)[number] }) {
  const { name, label, what, keys, icon } = toggle;
  const on = useStore(store, (state) => state.visibility[name]);
  const run = () => store.getState().show({ [name]: !on });
  const title = `${on ? 'Hide' : 'Show'} ${what}`;
  useCommand({ id: `map.${name}`, title, keys, run });
  return (
    <Button look="quiet" icon={icon} aria-pressed={on} title={`${title} (${keys})`} onClick={run}>
      {label}
    </Button>
  );
}

interface ChooserProps<Item> {
  label: string;
  icon: LucideIcon;
  all: Item[];
  omitted: ReadonlySet<Item>;
  onChange(omitted: Set<Item>): void;
}

function Chooser<Item>({ label, icon, all, omitted, onChange }: ChooserProps<Item>) {
  const shown = all.filter((item) => !omitted.has(item)).length;
  const flip = (item: Item) => onChange(new Set(all.filter((other) => omitted.has(other) !== (other === item))));
  return (
    <PopoverButton
      look="quiet"
      icon={icon}
      disabled={all.length === 0}
      popup={(props) => (
        <Popover aria-label={label} className="map-chooser" {...props}>
          {all.map((item) => (
            <Checkbox key={String(item)} value={!omitted.has(item)} onChange={() => flip(item)}>
              {printable(shorten(String(item))) || '(none)'}
            </Checkbox>
          ))}
        </Popover>
      )}
    >
      {label}
      {shown < all.length && ` (${shown} of ${all.length})`}
    </PopoverButton>
  );
}

export function VisibilityControls({ store, map, theme }: { store: MapStore; map: MapDocument; theme: Theme }) {
  const { omittedLevels, omittedLayers } = useStore(store, (state) => state.visibility);
  const [levels, layers] = useMemo(() => [levelsOf(map), layersOf(map)] as const, [map]);
  const { show } = store.getState();
  // Black walls with no floor under them vanish on the dark background.
  const other = theme === 'dark' ? 'light' : 'dark';
  return (
    <>
      {TOGGLES.map((toggle) => (
        <Toggle key={toggle.name} store={store} toggle={toggle} />
      ))}
      <Chooser
        label="Levels"
        icon={Rows3}
        all={levels}
        omitted={omittedLevels}
        onChange={(set) => show({ omittedLevels: set })}
      />
      <Chooser
        label="Layers"
        icon={Layers}
        all={layers}
        omitted={omittedLayers}
        onChange={(set) => show({ omittedLayers: set })}
      />
      <IconButton
        icon={SunMoon}
        label={`Use the ${other} background`}
        onClick={() => store.setState({ theme: other })}
      />
    </>
  );
}
