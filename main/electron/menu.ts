import { Menu, type MenuItemConstructorOptions, shell, webContents } from 'electron';
import type { MenuAction } from '../../app/contract/host.ts';
import type { StationContext } from '../station/service.ts';

type Item = MenuItemConstructorOptions;

export function installMenu({ emit, library }: StationContext): void {
  // The page handles these keys itself, as it does in a browser; the menu only shows them.
  const action = (label: string, name: MenuAction, accelerator?: string): Item => ({
    label,
    accelerator,
    registerAccelerator: false,
    click() {
      if (name === 'undo' || name === 'redo') webContents.getFocusedWebContents()?.[name]();
      emit('host.menu', name);
    },
  });
  const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));
  const line: Item = { type: 'separator' };
  const mac = process.platform === 'darwin';
  const file: Item[] = [
    action('New Scan', 'new-scan', 'Alt+N'),
    action('Open Scan Folder…', 'open-folder', 'CmdOrCtrl+O'),
    action('Import Cloud…', 'import-cloud', 'CmdOrCtrl+I'),
    action('Export…', 'export', 'CmdOrCtrl+E'),
    line,
    action('Library and Recent Scans', 'library', 'Alt+0'),
    { label: 'Show Library Folder', click: () => void shell.openPath(library.folder) },
    line,
    ...roles(mac ? 'close' : 'quit'),
  ];
  const edit = [
    action('Undo', 'undo', 'CmdOrCtrl+Z'),
    action('Redo', 'redo', 'CmdOrCtrl+Shift+Z'),
    line,
    ...roles('cut', 'copy', 'paste', 'selectAll'),
  ];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(mac ? roles('appMenu') : []),
      { label: '&File', submenu: file },
      { label: '&Edit', submenu: edit },
      { label: '&View', submenu: [...roles('resetZoom', 'zoomIn', 'zoomOut'), line, ...roles('togglefullscreen')] },
      ...roles('windowMenu'),
      { role: 'help', submenu: [action('Keyboard Shortcuts', 'help'), ...roles('about')] },
    ]),
  );
}
