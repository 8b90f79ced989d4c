import type { projectCalls } from '../../app/contract/project.ts';
import type { Handlers, Station } from '../station/service.ts';
import { loadProject, saveProject } from './project-files.ts';

export function projectService({ library }: Station): Handlers<typeof projectCalls> {
  // One at a time and in order, so that an earlier save never lands on a later one.
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> => {
    const result = queue.then(work, work);
    queue = result;
    return result;
  };
  return {
    'project.load': ({ id }) => inTurn(() => loadProject(library.folderOf(id))),
    'project.save': ({ id, ...parts }) => inTurn(() => saveProject(library.folderOf(id), parts)),
  };
}
