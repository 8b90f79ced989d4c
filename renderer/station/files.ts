import { toast } from './activity.ts';
import { call, useHost } from './station.ts';

/** Through the system's Save dialog in Electron, and as a download in a browser. */
export async function saveFile(name: string, bytes: Uint8Array): Promise<void> {
  if (useHost.getState().info?.dialogs) {
    const path = await call('host.saveFile', { name, bytes });
    if (path) toast(`Saved ${path}`, 'good');
    return;
  }
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  toast(`Saved ${name} to your downloads.`, 'good');
}

export interface PickOptions {
  /** Without the dots. */
  extensions?: string[];
  multiple?: boolean;
  /** Every file of one folder, each with its `webkitRelativePath`. */
  folder?: boolean;
}

/** The system's Open dialog, in either host. Gives no files when the user declines. */
export function pickFiles({ extensions = [], multiple = false, folder = false }: PickOptions): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    accept: extensions.map((extension) => `.${extension}`).join(','),
    multiple,
    webkitdirectory: folder,
  });
  return new Promise((resolve) => {
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.addEventListener('cancel', () => resolve([]));
    input.click();
  });
}
