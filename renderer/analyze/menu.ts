import { ScanSearch } from 'lucide-react';
import type { CaptureStore } from '../capture/store.ts';
import type { MenuItem } from '../controls/Menu.tsx';

export const showAnalysis = (store: CaptureStore): void => store.setState({ pane: 'analyze' });

export const checksumActions = (store: CaptureStore): MenuItem[] => [
  { label: 'Find the checksum', icon: ScanSearch, run: () => showAnalysis(store) },
];
