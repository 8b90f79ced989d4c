import { create } from 'zustand';
import { InputError } from '../../app/errors.ts';
import { extensionOf } from '../../app/formats/file-name.ts';
import { POINT_EXTENSIONS } from '../../app/formats/read-points.ts';
import type { Unit } from '../../app/geometry/units.ts';
import { LIMITS } from '../../app/limits.ts';
import { runActivity, toast, type Watching } from '../station/activity.ts';
import { pickFiles } from '../station/files.ts';
import { openScan } from '../station/session.ts';
import { call } from '../station/station.ts';

const PIECE = 16 << 20;
const SCAN_EXTENSIONS = ['json', 'jpg', 'jpeg', 'png'];

/** A file, and its path inside the folder that it came from. */
export type Incoming = [path: string, file: File];

export interface UnitQuestion {
  name: string;
  size: number;
  answer(unit: Unit | undefined): void;
}

export const useUnitQuestion = create<{ question?: UnitQuestion }>(() => ({}));

function askUnit(name: string, size: number): Promise<Unit | undefined> {
  return new Promise<Unit | undefined>((answer) =>
    useUnitQuestion.setState({ question: { name, size, answer } }),
  ).finally(() => useUnitQuestion.setState({ question: undefined }));
}

/** Sends files to the station, lets `finish` take them into the library, and opens the result. */
async function bringIn(
  name: string,
  files: Incoming[],
  finish: (key: string, watcher: Watching) => Promise<string | undefined>,
): Promise<void> {
  const key = crypto.randomUUID();
  const total = files.reduce((sum, [, file]) => sum + file.size, 1);
  const id = await runActivity(`Importing ${name}`, async (watcher) => {
    try {
      let sent = 0;
      for (const [path, file] of files) {
        if (file.size > LIMITS.fileBytes)
          throw new InputError(`${path} is larger than the limit of ${LIMITS.fileBytes / 1e9} GB. Thin or split it.`);
        for (let at = 0; at === 0 || at < file.size; at += PIECE) {
          const bytes = new Uint8Array(await file.slice(at, at + PIECE).arrayBuffer());
          await call('library.upload', { key, file: path, bytes }, watcher);
          sent += bytes.length;
          watcher.onProgress({ stage: 'Copying', fraction: (0.8 * sent) / total });
        }
      }
      return await finish(key, watcher);
    } finally {
      await call('library.discard', { key });
    }
  });
  if (id) await openScan(id);
}

export function importCloud(file: File): Promise<void> {
  return bringIn(file.name, [[file.name, file]], async (key, watcher) => {
    let result = await call('library.importCloud', { key, file: file.name }, watcher);
    if ('askUnitForSize' in result) {
      const unit = await askUnit(file.name, result.askUnitForSize);
      if (unit) result = await call('library.importCloud', { key, file: file.name, unit }, watcher);
    }
    if (!('id' in result)) return undefined;
    for (const note of result.notes) toast(note);
    return result.id;
  });
}

export const belongsToScan = (path: string): boolean =>
  SCAN_EXTENSIONS.includes(extensionOf(path)) || path === 'cloud.ply';

export async function importFolder(name: string, files: Incoming[]): Promise<void> {
  const wanted = files.filter(([path]) => belongsToScan(path));
  if (wanted.length === 0)
    toast(`${name} has no scan.json and no JPEG or PNG photos. Choose a scan's folder.`, 'error');
  else await bringIn(name, wanted, (key, watcher) => call('library.importFolder', { key, name }, watcher));
}

export async function chooseClouds(): Promise<void> {
  for (const file of await pickFiles({ extensions: POINT_EXTENSIONS, multiple: true })) await importCloud(file);
}

export async function chooseFolder(): Promise<void> {
  const files = await pickFiles({ folder: true });
  if (files.length === 0) return;
  const [name] = files[0].webkitRelativePath.split('/');
  await importFolder(
    name,
    files.map((file) => [file.webkitRelativePath.slice(name.length + 1), file]),
  );
}
