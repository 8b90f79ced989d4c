import { contextBridge, ipcRenderer } from 'electron';
import { IPC_CHANNELS, type PreloadBridge } from '../../app/contract/preload.ts';

const bridge: PreloadBridge = {
  open(receive) {
    ipcRenderer.on(IPC_CHANNELS.message, (_event, bytes: Uint8Array) => receive(bytes));
    ipcRenderer.send(IPC_CHANNELS.open);
  },
  send: (bytes) => ipcRenderer.send(IPC_CHANNELS.message, bytes),
};

contextBridge.exposeInMainWorld('turnstone', bridge);
