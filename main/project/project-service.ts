import type { projectCalls } from '../../app/contract/project.ts';
import type { Handlers, Station } from '../station/service.ts';

export function projectService(_station: Station): Handlers<typeof projectCalls> {
  return {};
}
