// Hands the page its channels to the shell, and nothing else.
import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type DesktopBridge, IPC_CHANNEL, OFFER_CHANNEL } from '../app/api/bridge.ts';

const bridge: DesktopBridge = {
  send: (bytes) => ipcRenderer.send(IPC_CHANNEL, bytes),
  onMessage: (listener) => void ipcRenderer.on(IPC_CHANNEL, (_, bytes: Uint8Array) => listener(bytes)),
  offer: (commands) => ipcRenderer.send(OFFER_CHANNEL, commands),
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld('buslens', bridge);
