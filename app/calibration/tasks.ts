import type { AnyTask } from '../parallel/task.ts';
import { observeShot } from './observe.ts';

export const calibrationTasks: AnyTask[] = [observeShot];
