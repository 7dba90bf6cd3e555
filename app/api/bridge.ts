/** A command that the page can run just now. */
export interface OfferedCommand {
  id: string;
  keys?: string;
}

/** What the desktop's preload puts on the page as `window.buslens`. In a browser it is absent. */
export interface DesktopBridge {
  send(bytes: Uint8Array): void;
  onMessage(listener: (bytes: Uint8Array) => void): void;
  /** Tells the native menus which of their items to enable, and with which keys. */
  offer(commands: OfferedCommand[]): void;
  /** Where a dropped file is on disk; empty if it is nowhere. */
  pathOf(file: File): string;
}

export const IPC_CHANNEL = 'buslens';
export const OFFER_CHANNEL = 'buslens:commands';
