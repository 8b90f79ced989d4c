import type { AnyTask } from '../parallel/task.ts';

export const metrologyTasks: AnyTask[] = [];
