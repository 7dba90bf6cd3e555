// Hands the API's channel to the page, and nothing else.
import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type DesktopBridge, IPC_CHANNEL } from '../app/api/bridge.ts';

const bridge: DesktopBridge = {
  send: (bytes) => ipcRenderer.send(IPC_CHANNEL, bytes),
  onMessage: (listener) => void ipcRenderer.on(IPC_CHANNEL, (_, bytes: Uint8Array) => listener(bytes)),
  pathOf: (file) => webUtils.getPathForFile(file),
};

contextBridge.exposeInMainWorld('buslens', bridge);
