import { BrowserWindow, nativeTheme } from 'electron';
import { packagePath } from '../../native-bridge/package-path.ts';
import type { RunningStation } from '../station/station.ts';
import { PAGE_URL } from './app-origin.ts';
import { linkWindow } from './window-link.ts';

export async function openWindow(station: RunningStation): Promise<void> {
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 1024,
    minHeight: 640,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#0f1317' : '#eef1f4',
    webPreferences: {
      preload: packagePath('dist', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      // A webcam scan goes on while the window is hidden.
      backgroundThrottling: false,
    },
  });
  const contents = window.webContents;
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  contents.on('will-navigate', (event) => event.preventDefault());
  contents.on('will-attach-webview', (event) => event.preventDefault());
  linkWindow(contents, station.attach);
  contents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'crashed' || reason === 'oom') contents.reload();
  });
  await window.loadURL(PAGE_URL);
}
