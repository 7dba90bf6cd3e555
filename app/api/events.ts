import type { TabInfo } from './tabs.ts';

/** What the service tells the page unasked. Rare things only: rows and counts are pulled. */
export interface Events {
  tabs: TabInfo[];
  /** Bring this tab to the front. */
  showTab: string;
  /** Run the page's command of this id. Native menus send it. */
  command: string;
  notice: { kind: 'info' | 'error'; text: string };
}

export type Emit = <Name extends keyof Events>(name: Name, data: Events[Name]) => void;
