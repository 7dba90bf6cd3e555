import { fileURLToPath } from 'node:url';
import { BrowserWindow, nativeTheme, protocol, session } from 'electron';
import { PAGE_FOLDER, readAsset } from '../service/assets.ts';

const PAGE_URL = 'app://buslens/';
const PERMISSIONS = ['clipboard-sanitized-write', 'clipboard-read'];

export const isOurPage = (url: string | undefined): boolean => url?.startsWith(PAGE_URL) ?? false;

/** Must run before the app is ready. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: 'app', privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
}

/** Must run after the app is ready. */
export function servePage(): void {
  protocol.handle('app', async ({ url }) => {
    const asset = isOurPage(url) ? await readAsset(PAGE_FOLDER, new URL(url).pathname) : undefined;
    return asset ? new Response(asset.body, { headers: asset.headers }) : new Response(null, { status: 404 });
  });
  session.defaultSession.setPermissionRequestHandler((_, name, allow) => allow(PERMISSIONS.includes(name)));
  session.defaultSession.setPermissionCheckHandler((_, name) => PERMISSIONS.includes(name));
}

export function createWindow() {
  const window = new BrowserWindow({
    width: 1360,
    height: 840,
    minWidth: 900,
    minHeight: 560,
    title: 'Buslens',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#1b1d21' : '#ffffff',
    webPreferences: {
      preload: fileURLToPath(new URL('../preload/preload.cjs', import.meta.url)),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  window.webContents.on('will-navigate', (event) => event.url === PAGE_URL || event.preventDefault());
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  return { window, load: () => window.loadURL(PAGE_URL) };
}
