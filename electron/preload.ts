import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type Bridge, EVENT_CHANNEL, REQUEST_CHANNEL } from './requests/bridge';

const listeners = new Map<string, Set<(payload: never) => void>>();

// The IPC event stops here: it would give a listener `ipcRenderer` itself.
ipcRenderer.on(EVENT_CHANNEL, (_event, name: string, payload: unknown) => {
  for (const listener of [...(listeners.get(name) ?? [])]) listener(payload as never);
});

const bridge: Bridge = {
  platform: process.platform,
  request: (name, parameters) => ipcRenderer.invoke(REQUEST_CHANNEL, name, parameters),
  on(name, listener) {
    const named = listeners.get(name) ?? new Set();
    listeners.set(name, named.add(listener));
    return () => void named.delete(listener);
  },
  // `webUtils` came with Electron 29, and `File.path` went with 32.
  pathOf: (file) => (webUtils ? webUtils.getPathForFile(file) : String(Reflect.get(file, 'path'))),
};

contextBridge.exposeInMainWorld('trente', bridge);
