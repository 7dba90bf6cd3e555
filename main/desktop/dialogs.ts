import { dirname, extname, join } from 'node:path';
import { app, type BrowserWindow, dialog } from 'electron';
import { shippedPath } from '../files/shipped.ts';
import type { Host } from '../service/context.ts';
import { recentFiles } from '../service/recent.ts';

const ALL_FILES = { name: 'All files', extensions: ['*'] };

/** The system's dialogs for opening and saving. They start in the folder that was last used. */
export function fileDialogs(window: BrowserWindow) {
  let lastFolder: string | undefined;
  const folder = () => lastFolder ?? recentFiles().at(0)?.folder ?? app.getPath('home');
  // No filters: files are told apart by content, and logs have every extension.
  const choose = async (defaultPath: string) =>
    (await dialog.showOpenDialog(window, { defaultPath, properties: ['openFile', 'multiSelections'] })).filePaths;

  const host: Host = {
    async chooseFiles() {
      const paths = await choose(folder());
      if (paths.length > 0) lastFolder = dirname(paths[0]);
      return paths;
    },
    async save(name, write) {
      const extension = extname(name).slice(1);
      const { canceled, filePath } = await dialog.showSaveDialog(window, {
        // A name may come from a device or a map.
        defaultPath: join(folder(), name.replace(/[\\/:*?"<>|]/g, '-')),
        // Windows takes the extension from the filter when the user types a name without one.
        filters: extension ? [{ name: `${extension} file`, extensions: [extension] }, ALL_FILES] : [],
        properties: ['createDirectory', 'showOverwriteConfirmation'],
      });
      if (canceled || !filePath) return {};
      lastFolder = dirname(filePath);
      await write(filePath);
      return { path: filePath };
    },
  };
  return { ...host, chooseSamples: () => choose(shippedPath('fixtures')) };
}
