import { Activity, type LucideIcon, MapIcon } from 'lucide-react';
import { type ComponentType, lazy } from 'react';
import type { TabInfo } from '../../app/api/tabs.ts';

export interface TabKind {
  icon: LucideIcon;
  /** Usually `lazy(() => import(...))`. It stays mounted while another tab covers it; see `useShown`. */
  View: ComponentType<{ tab: TabInfo }>;
}

/** By `TabInfo.kind`. Files find their kind in main/service/file-kinds.ts. */
export const tabKinds: Record<string, TabKind> = {
  capture: { icon: Activity, View: lazy(() => import('../capture/CaptureView.tsx')) },
  map: { icon: MapIcon, View: lazy(() => import('../map/MapTab.tsx')) },
};
