import type { AnyTask } from '../parallel/task.ts';
import { distancesTask } from './assess/measure-distances.ts';
import { surfaceKernelTask } from './surface/solve/kernel.ts';

export const fittingTasks: AnyTask[] = [distancesTask, surfaceKernelTask];
