import { type BrowserWindow, ipcMain, type IpcMainEvent } from 'electron';
import { z } from 'zod';
import { IPC_CHANNEL, OFFER_CHANNEL, type OfferedCommand } from '../../app/api/bridge.ts';
import type { Emit } from '../../app/api/events.ts';
import { MAX_MESSAGE } from '../../app/api/wire.ts';
import type { Service } from '../service/service.ts';
import { isOurPage } from './window.ts';

const offerSchema = z.array(z.object({ id: z.string(), keys: z.string().optional() }));

/** Carries the API between the window's page and the service. */
export function connectPage(window: BrowserWindow, service: Service, onOffer: (commands: OfferedCommand[]) => void) {
  // Call ids start again with each page, so an answer for the page before a reload must not reach the next.
  let page = 0;
  let alive = true;
  /** What waits for the page's first call, which shows that it listens. */
  let waiting: (() => void)[] | undefined = [];

  function leave(crashed: boolean): void {
    page++;
    alive = !crashed;
    waiting ??= [];
    onOffer([]);
  }
  window.webContents.on('did-navigate', () => leave(false));
  window.webContents.on('render-process-gone', () => leave(true));

  function send(bytes: Uint8Array): void {
    if (alive && !window.isDestroyed()) window.webContents.send(IPC_CHANNEL, bytes);
  }
  service.subscribe(send);

  const isOurs = (event: IpcMainEvent) => isOurPage(event.senderFrame?.url);
  ipcMain.on(IPC_CHANNEL, (event, bytes: unknown) => {
    if (!isOurs(event) || !(bytes instanceof Uint8Array) || bytes.length > MAX_MESSAGE) return;
    for (const work of waiting ?? []) work();
    waiting = undefined;
    const asker = page;
    service.answer(bytes).then((answer) => asker === page && send(answer), console.error);
  });
  ipcMain.on(OFFER_CHANNEL, (event, commands: unknown) => {
    if (isOurs(event)) onOffer(offerSchema.safeParse(commands).data ?? []);
  });

  /** Sends an event that must not be missed by a page that is still loading. */
  const tell: Emit = (name, data) => {
    if (waiting) waiting.push(() => service.context.emit(name, data));
    else service.context.emit(name, data);
  };
  return { tell };
}
