import type { hostCalls } from '../../app/contract/host.ts';
import { InputError } from '../../app/errors.ts';
import { extensionOf, safeFileName, stemOf } from '../../app/formats/file-name.ts';
import { VERSION } from '../../app/version.ts';
import { writeAtomic } from '../files/write-atomic.ts';
import type { Dialogs, Handlers, Station } from './service.ts';

export function hostService(station: Station): Handlers<typeof hostCalls> {
  const dialogs = (): Dialogs => {
    if (!station.dialogs)
      throw new InputError(
        'A browser cannot choose folders for the station. Start turnstone serve with --allow FOLDER.',
      );
    return station.dialogs;
  };
  return {
    'host.info': () => ({
      version: VERSION,
      dialogs: station.dialogs !== undefined,
      library: station.library.folder,
      folders: [...station.chosenFolders],
    }),
    async 'host.saveFile'({ name, bytes }) {
      const path = await dialogs().saveAs(`${safeFileName(stemOf(name))}.${safeFileName(extensionOf(name))}`);
      if (path) await writeAtomic(path, bytes);
      return path ?? null;
    },
    async 'host.pickFolder'({ title }) {
      const folder = await dialogs().pickFolder(title);
      if (folder) station.chosenFolders.add(folder);
      return folder ?? null;
    },
  };
}
