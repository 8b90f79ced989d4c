import type { AnyTask } from '../../app/parallel/task.ts';
import { photographTask } from '../../native-bridge/virtual/optics/photograph.ts';
import { likenessTask } from './capture/likeness.ts';

export const deviceTasks: AnyTask[] = [photographTask, likenessTask];
