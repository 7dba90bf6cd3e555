// The places where a feature joins a capture tab, with one line each. Components read the tab through `useCapture`.
import { type ComponentType, lazy } from 'react';
import { AutoNotice, AutoStatus } from '../analyze/Auto.tsx';
import { Inspector } from '../analyze/Inspector.tsx';
import { checksumActions } from '../analyze/menu.ts';
import { Composer } from '../composer/Composer.tsx';
import { ReplayPane, replayActions } from '../console/ReplayPane.tsx';
import type { MenuItem } from '../controls/Menu.tsx';
import { ExportButton } from '../export/ExportButton.tsx';
import { fieldFilterActions } from '../filter/actions.ts';
import { FilterBar } from '../filter/FilterBar.tsx';
import { ScriptQuestions } from '../script/ScriptQuestions.tsx';
import { noteActions } from '../packets/notes.tsx';
import { plotActions } from '../plot/store.ts';
import { fieldActions, rowActions } from './actions.ts';
import type { CaptureStore } from './store.ts';

/** Beside the list. A large one is given as `lazy(() => import(...))`. Alt+1 to Alt+9 follow this order. */
export const sidePanes: { id: string; title: string; View: ComponentType; wide?: boolean }[] = [
  // Sending, then watching, then working out a new protocol. A new tab opens on the first.
  { id: 'compose', title: 'Compose', View: Composer },
  { id: 'replay', title: 'Replay', View: ReplayPane },
  { id: 'script', title: 'Script', View: lazy(() => import('../script/ScriptPane.tsx')), wide: true },
  { id: 'plot', title: 'Plot', View: lazy(() => import('../plot/PlotPane.tsx')), wide: true },
  { id: 'device', title: 'Device', View: lazy(() => import('../device/DevicePane.tsx')) },
  { id: 'stats', title: 'Stats', View: lazy(() => import('../stats/StatsPane.tsx')) },
  { id: 'analyze', title: 'Analyze', View: lazy(() => import('../analyze/AnalyzePane.tsx')) },
  { id: 'plugin', title: 'Plugin', View: lazy(() => import('../plugin/PluginPane.tsx')), wide: true },
];

/** In the toolbar, after the Save button. */
export const toolbarItems: ComponentType[] = [
  // In the order shown.
  ExportButton,
];

/** Full-width bars between the toolbar and the panes. One that draws nothing can still offer commands. */
export const bars: ComponentType[] = [
  // In the order shown.
  FilterBar,
  ScriptQuestions,
  AutoNotice,
];

/** In the status bar, after the counts. */
export const statusItems: ComponentType[] = [AutoStatus];

/** Beneath the hex view. */
export const hexFooters: ComponentType[] = [Inspector];

/** A group of items for a context menu. The store's selection is what the user clicked. */
export type MenuGroup = (store: CaptureStore) => MenuItem[];

export const rowMenu: MenuGroup[] = [
  // In the order shown.
  rowActions,
  noteActions,
  replayActions,
  checksumActions,
];

export const fieldMenu: MenuGroup[] = [
  // In the order shown.
  fieldFilterActions,
  plotActions,
  fieldActions,
];

export const menuItems = (groups: MenuGroup[], store: CaptureStore): MenuItem[] =>
  groups
    .map((group) => group(store))
    .filter((items) => items.length > 0)
    .flatMap((items, i) => (i > 0 ? ['separator' as const, ...items] : items));
