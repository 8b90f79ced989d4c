import type { AnyTask } from '../parallel/task.ts';

export const laserTasks: AnyTask[] = [];
