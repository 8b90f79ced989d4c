import { app, BrowserWindow, dialog, session } from 'electron';
import { messageOf } from '../../app/errors.ts';
import { defaultLibraryFolder } from '../library/library.ts';
import { openStation, type RunningStation } from '../station/station.ts';
import { registerScheme, servePage } from './app-origin.ts';
import { nativeDialogs } from './dialogs.ts';
import { installMenu } from './menu.ts';
import { restrictSession } from './permissions.ts';
import { openWindow } from './window.ts';

/** Holds the quit until the lasers are off and the library is released. */
function closeBeforeQuitting(station: RunningStation): void {
  app.once('will-quit', (event) => {
    event.preventDefault();
    station
      .close()
      .catch(console.error)
      .finally(() => app.exit(0));
  });
}

async function start(): Promise<void> {
  const station = await openStation({ library: defaultLibraryFolder(), dialogs: nativeDialogs() });
  closeBeforeQuitting(station);
  restrictSession(session.defaultSession);
  servePage(session.defaultSession);
  installMenu(station);
  await openWindow(station);
}

function bringForward(): void {
  const [window] = BrowserWindow.getAllWindows();
  if (window?.isMinimized()) window.restore();
  window?.focus();
}

if (app.requestSingleInstanceLock()) {
  registerScheme();
  app.on('second-instance', bringForward);
  app.on('window-all-closed', () => app.quit());
  // Not awaited: Electron becomes ready only after this module has finished loading.
  app
    .whenReady()
    .then(start)
    .catch((error: unknown) => {
      dialog.showErrorBox('Turnstone cannot start', messageOf(error));
      app.quit();
    });
} else {
  app.quit();
}
