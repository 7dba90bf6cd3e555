import { app, Menu, type MenuItemConstructorOptions as Item } from 'electron';
import type { OfferedCommand } from '../../app/api/bridge.ts';
import { version } from '../../package.json';
import { printable } from '../../protocols/kit/bytes.ts';
import { recentFiles } from '../service/recent.ts';

interface Actions {
  /** Runs a command of the page. */
  run(id: string): void;
  open(files: string[]): void;
  chooseSamples(): Promise<string[]>;
}

const SEPARATOR: Item = { type: 'separator' };

/** Keys are declared once, by the page. A plain letter is left out, since macOS would take it from someone typing. */
const acceleratorOf = (keys = '') =>
  /Mod|Alt|F\d/.test(keys) ? keys.replace('Mod', 'CmdOrCtrl').replace('Arrow', '') : undefined;

function template(command: (id: string, label: string) => Item, actions: Actions): Item[] {
  const mac = process.platform === 'darwin';
  const onMac = (...items: Item[]) => (mac ? items : []);
  const elsewhere = (...items: Item[]) => (mac ? [] : items);
  const recent = recentFiles().map(({ path }) => ({
    // A single & would mark the next letter as the item's key.
    label: printable(path).replaceAll('&', '&&'),
    click: () => actions.open([path]),
  }));
  return [
    ...onMac({ role: 'appMenu' }),
    {
      label: '&File',
      submenu: [
        command('view.start', '&New Capture'),
        command('file.open', '&Open…'),
        { label: 'Open &Recent', enabled: recent.length > 0, submenu: recent },
        command('file.paste', 'Open the Clip&board'),
        SEPARATOR,
        command('file.save', '&Save As…'),
        command('file.export', '&Export Rows…'),
        command('map.convert', 'Con&vert the Map…'),
        SEPARATOR,
        command('tab.close', '&Close Tab'),
        ...elsewhere({ role: 'quit' }),
      ],
    },
    // Without these roles, macOS has no copy and paste.
    { role: 'editMenu', label: '&Edit' },
    {
      label: '&Capture',
      submenu: [
        command('capture.start', '&Start'),
        command('capture.stop', 'S&top'),
        command('capture.clear', '&Clear the Rows'),
        SEPARATOR,
        command('filter.focus', '&Filter'),
        command('list.follow', 'Follow the &Newest Row'),
        command('row.partner', '&Go to the Request or Reply'),
        command('row.edit', '&Edit and Resend'),
      ],
    },
    {
      label: '&View',
      submenu: [
        command('tab.next', '&Next Tab'),
        command('tab.previous', '&Previous Tab'),
        command('view.nextPane', 'Next P&ane'),
        SEPARATOR,
        // The role's own key, Plus, needs Shift on most keyboards.
        { role: 'zoomIn', accelerator: 'CmdOrCtrl+=' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        { role: 'togglefullscreen' },
        ...(process.env.BUSLENS_DEBUG ? [{ role: 'toggleDevTools' } as const] : []),
      ],
    },
    // Elsewhere this menu would close the window on Ctrl+W.
    ...onMac({ role: 'windowMenu' }),
    {
      role: 'help',
      label: '&Help',
      submenu: [
        command('view.commands', 'All &Commands and Keys'),
        { label: 'Open a &Sample…', click: () => void actions.chooseSamples().then(actions.open) },
        ...elsewhere(SEPARATOR, { role: 'about' }),
      ],
    },
  ];
}

/** The native menus. An item is enabled while the page offers its command. */
export function createMenu(actions: Actions) {
  let offered = new Set<string>();
  const keysOf = new Map<string, string | undefined>();
  let shown: string | undefined;

  const command = (id: string, label: string): Item => ({
    id,
    label,
    enabled: offered.has(id),
    accelerator: acceleratorOf(keysOf.get(id)),
    // Only shown: the page handles the key. macOS registers it anyway, but gives a menu only keys that the page left.
    registerAccelerator: false,
    click: () => actions.run(id),
  });

  function refresh(): void {
    const items = template(command, actions);
    // Setting the menu closes it if it is open.
    if (shown === JSON.stringify(items)) return;
    shown = JSON.stringify(items);
    Menu.setApplicationMenu(Menu.buildFromTemplate(items));
  }

  app.setAboutPanelOptions({ applicationName: 'Buslens', applicationVersion: version, copyright: 'MIT licence' });
  refresh();
  return {
    refresh,
    offer(commands: OfferedCommand[]): void {
      offered = new Set(commands.map(({ id }) => id));
      for (const { id, keys } of commands) keysOf.set(id, keys);
      refresh();
    },
  };
}
