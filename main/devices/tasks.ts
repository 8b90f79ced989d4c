import type { AnyTask } from '../../app/parallel/task.ts';

export const deviceTasks: AnyTask[] = [];
