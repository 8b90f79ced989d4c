import { belongsToScan, type Incoming, importCloud, importFolder } from './import.ts';

async function filesUnder(folder: FileSystemDirectoryEntry, prefix = ''): Promise<Incoming[]> {
  const reader = folder.createReader();
  const files: Incoming[] = [];
  for (;;) {
    // A reader gives a folder's entries in batches.
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files;
    for (const entry of entries) {
      if (entry.isDirectory)
        files.push(...(await filesUnder(entry as FileSystemDirectoryEntry, `${prefix}${entry.name}/`)));
      else
        files.push([
          prefix + entry.name,
          await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
        ]);
    }
  }
}

/** Each folder becomes a scan, loose photos become one, and each other file is read as a cloud. */
export async function importDropped(transfer: DataTransfer): Promise<void> {
  // The items are readable only during the drop event, so take them before anything is awaited.
  const dropped = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const photos: Incoming[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await importFolder(entry.name, await filesUnder(entry as FileSystemDirectoryEntry));
    else if (file && file.name !== 'cloud.ply' && belongsToScan(file.name)) photos.push([file.name, file]);
    else if (file) await importCloud(file);
  }
  if (photos.length > 0) await importFolder('Photos', photos);
}
