import { dirname, join } from 'node:path';
import { app, BrowserWindow, dialog } from 'electron';
import { extensionOf } from '../../app/formats/file-name.ts';
import type { Dialogs } from '../station/service.ts';

export function nativeDialogs(): Dialogs {
  let lastFolder = app.getPath('documents');
  const parent = (): BrowserWindow => BrowserWindow.getAllWindows()[0];
  return {
    async saveAs(name) {
      const filters = [{ name: extensionOf(name).toUpperCase(), extensions: [extensionOf(name)] }];
      const { canceled, filePath } = await dialog.showSaveDialog(parent(), {
        defaultPath: join(lastFolder, name),
        filters,
        properties: ['createDirectory', 'showOverwriteConfirmation'],
      });
      if (canceled) return undefined;
      lastFolder = dirname(filePath);
      return filePath;
    },
    async pickFolder(title) {
      const { canceled, filePaths } = await dialog.showOpenDialog(parent(), {
        title,
        properties: ['openDirectory', 'createDirectory'],
      });
      return canceled ? undefined : filePaths[0];
    },
  };
}
