// The Electron shell. It stays thin: all that it adds to the service is a window, a channel and file dialogs.
import { parseArgs } from 'node:util';
import { app, type BrowserWindow, dialog, ipcMain, powerSaveBlocker } from 'electron';
import { IPC_CHANNEL } from '../../app/api/bridge.ts';
import { messageOf } from '../../protocols/kit/errors.ts';
import { namedProtocol } from '../plugins/registry.ts';
import type { Host } from '../service/context.ts';
import { createService, type Service } from '../service/service.ts';
import { openFile } from '../service/tabs-part.ts';
import { READY_LINE } from './launch.ts';
import { createWindow, isOurPage, registerScheme, servePage } from './window.ts';

const desktopHost = (window: BrowserWindow): Host => ({
  async chooseFiles() {
    return (await dialog.showOpenDialog(window, { properties: ['openFile', 'multiSelections'] })).filePaths;
  },
  async save(name, write) {
    const { canceled, filePath } = await dialog.showSaveDialog(window, { defaultPath: name });
    if (canceled) return {};
    await write(filePath);
    return { path: filePath };
  },
  usedFile: (path) => app.addRecentDocument(path),
});

function connect(window: BrowserWindow, service: Service): void {
  const send = (bytes: Uint8Array) => window.isDestroyed() || window.webContents.send(IPC_CHANNEL, bytes);
  service.subscribe(send);
  // Call ids start again with each page, so an answer for the page before a reload must not reach the next.
  let page = 0;
  window.webContents.on('did-navigate', () => page++);
  ipcMain.on(IPC_CHANNEL, (event, bytes: unknown) => {
    if (!isOurPage(event.senderFrame?.url) || !(bytes instanceof Uint8Array)) return;
    const asker = page;
    service.answer(bytes).then((answer) => asker === page && send(answer), console.error);
  });
}

function stayAwakeWhileLive(service: Service): void {
  let blocker: number | undefined;
  service.subscribe(() => {
    const live = service.context.tabs.all().some((tab) => tab.live);
    if (live) blocker ??= powerSaveBlocker.start('prevent-app-suspension');
    else if (blocker !== undefined) {
      powerSaveBlocker.stop(blocker);
      blocker = undefined;
    }
  });
}

const showError = (error: unknown) => void dialog.showErrorBox('Buslens', messageOf(error));

/** Also loads the plugins that they ask for, which the service must find when it starts. */
async function readArguments() {
  const { values, positionals } = parseArgs({
    args: process.argv.slice(app.isPackaged ? 1 : 2),
    options: { protocol: { type: 'string', short: 'p' }, plugin: { type: 'string', multiple: true } },
    allowPositionals: true,
    strict: false,
  });
  const flags = {
    protocol: typeof values.protocol === 'string' ? values.protocol : undefined,
    plugin: values.plugin?.map(String),
  };
  return { paths: positionals, protocol: await namedProtocol(flags).catch(showError) };
}

async function start(): Promise<void> {
  servePage();
  const { window, load } = createWindow();
  const { paths, protocol } = await readArguments();
  const service = createService(desktopHost(window));
  connect(window, service);
  stayAwakeWhileLive(service);
  app.once('will-quit', (event) => {
    event.preventDefault();
    void service.close().finally(() => app.exit());
  });
  for (const path of paths) await openFile(service.context, { path }, { protocol }).catch(showError);
  await load();
  console.log(READY_LINE);
}

app.setName('Buslens');
registerScheme();
app.on('window-all-closed', () => app.quit());
// Awaiting this at the top level of an ES module would never end.
app
  .whenReady()
  .then(start)
  .catch((error) => {
    console.error(error);
    app.exit(1);
  });
