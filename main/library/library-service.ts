import { appendFile, mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { libraryCalls } from '../../app/contract/library.ts';
import { stemOf } from '../../app/formats/file-name.ts';
import { explainFileError } from '../../native-bridge/file-errors.ts';
import { writeAtomic } from '../files/write-atomic.ts';
import type { Handlers, Station } from '../station/service.ts';
import { runJob } from '../workers/run-job.ts';
import { importCloudJob, importFolderJob } from './jobs.ts';
import { noteOpened, recentScans } from './recent.ts';
import { describeFolder, loadCloud, storeSummary, THUMBNAIL } from './scan-files.ts';

export function libraryService({ library, emit }: Station): Handlers<typeof libraryCalls> {
  const incoming = (key: string): string => library.stationFile('incoming', key);
  const changed = <T>(result: T): T => {
    emit('library.changed', null);
    return result;
  };
  return {
    async 'library.list'() {
      const entries = [];
      for (const id of await library.ids()) entries.push(await describeFolder(id, library.folderOf(id)));
      return entries;
    },
    'library.entry': ({ id }) => describeFolder(id, library.folderOf(id)),
    async 'library.open'({ id }) {
      const entry = await describeFolder(id, library.folderOf(id));
      await noteOpened(library, id);
      return entry;
    },
    'library.recent': () => recentScans(library),
    'library.rename': async ({ id, name }) =>
      name === id ? id : changed(await library.adopt(library.folderOf(id), name)),
    'library.remove': async ({ id }) => changed(await library.remove(id)),
    'library.cloud': ({ id }) => loadCloud(library.folderOf(id)),
    async 'library.describe'({ id, summary, thumbnail }) {
      if (summary) await storeSummary(library.folderOf(id), summary);
      if (thumbnail) await writeAtomic(join(library.folderOf(id), THUMBNAIL), thumbnail);
      changed(undefined);
    },
    async 'library.upload'({ key, file, bytes }) {
      const path = join(incoming(key), file);
      try {
        await mkdir(dirname(path), { recursive: true });
        await appendFile(path, bytes);
      } catch (error) {
        throw explainFileError(error, 'write', file);
      }
    },
    'library.discard': ({ key }) => rm(incoming(key), { recursive: true, force: true }),
    async 'library.importFolder'({ key, name }, watcher) {
      await runJob(importFolderJob, { folder: incoming(key), name }, watcher);
      return changed(await library.adopt(incoming(key), name));
    },
    async 'library.importCloud'({ key, file, unit }, watcher) {
      const result = await runJob(importCloudJob, { folder: incoming(key), file, unit }, watcher);
      return 'askUnitForSize' in result
        ? result
        : changed({ id: await library.adopt(result.folder, stemOf(file)), notes: result.notes });
    },
  };
}
