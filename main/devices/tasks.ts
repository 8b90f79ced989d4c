import type { AnyTask } from '../../app/parallel/task.ts';
import { photographTask } from '../../native-bridge/virtual/optics/photograph.ts';

export const deviceTasks: AnyTask[] = [photographTask];
