import type { reconstructionCalls } from '../../app/contract/reconstruction.ts';
import type { Handlers, Station } from '../station/service.ts';
import { runJob } from '../workers/run-job.ts';
import { reconstructJob } from './jobs.ts';

export function reconstructionService({ library, emit }: Station): Handlers<typeof reconstructionCalls> {
  return {
    async 'scan.reconstruct'({ id, ...options }, watcher) {
      const stored = await runJob(reconstructJob, { folder: library.folderOf(id), options }, watcher);
      emit('library.changed', null);
      return stored;
    },
  };
}
