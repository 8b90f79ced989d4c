import { randomUUID } from 'node:crypto';
import type { registrationCalls } from '../../app/contract/registration.ts';
import type { Handlers, Station } from '../station/service.ts';
import { runJob } from '../workers/run-job.ts';
import { mergeJob } from './jobs.ts';

export function registrationService({ library, emit }: Station): Handlers<typeof registrationCalls> {
  return {
    async 'scan.merge'(request, watcher) {
      const folder = library.stationFile('incoming', randomUUID());
      await runJob(mergeJob, { ...request, folder }, watcher);
      const id = await library.adopt(folder, request.name);
      emit('library.changed', null);
      return id;
    },
  };
}
