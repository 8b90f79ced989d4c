import type { AnyTask } from '../parallel/task.ts';

export const stereoTasks: AnyTask[] = [];
