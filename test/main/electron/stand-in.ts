import { EventEmitter } from 'node:events';
import { vi } from 'vitest';

const emitter = (members) => Object.assign(new EventEmitter(), members);

/** As much of the `electron` module as the host and the preload use, recording what they ask of it. */
export function electronStandIn() {
  const ready = {};
  ready.promise = new Promise((resolve) => Object.assign(ready, { resolve }));
  const windows = [];
  const ipcRenderer = emitter({
    send: (channel, ...values) =>
      windows[0].webContents.ipc.emit(channel, { senderFrame: { parent: null, url: windows[0].url } }, ...values),
  });
  class BrowserWindow {
    static getAllWindows = () => windows;
    webContents = emitter({
      ipc: new EventEmitter(),
      setWindowOpenHandler: vi.fn(),
      isDestroyed: () => false,
      send: (channel, ...values) => ipcRenderer.emit(channel, {}, ...values),
    });
    constructor(options) {
      this.options = options;
      windows.push(this);
    }
    async loadURL(url) {
      this.url = url;
    }
  }
  const calls = (...names) => Object.fromEntries(names.map((name) => [name, vi.fn()]));
  return {
    becomeReady: ready.resolve,
    app: emitter({
      ...calls('quit', 'exit'),
      requestSingleInstanceLock: () => true,
      whenReady: () => ready.promise,
      getPath: () => '/documents',
    }),
    BrowserWindow,
    ipcRenderer,
    contextBridge: calls('exposeInMainWorld'),
    dialog: calls('showSaveDialog', 'showOpenDialog', 'showErrorBox'),
    Menu: { ...calls('setApplicationMenu'), buildFromTemplate: (template) => template },
    nativeTheme: {},
    protocol: calls('registerSchemesAsPrivileged'),
    session: {
      defaultSession: {
        ...calls('setPermissionCheckHandler', 'setPermissionRequestHandler', 'setSpellCheckerEnabled'),
        protocol: calls('handle'),
        webRequest: calls('onBeforeRequest'),
      },
    },
    shell: calls('openPath'),
    systemPreferences: { askForMediaAccess: async () => true },
    webContents: calls('getFocusedWebContents'),
  };
}
