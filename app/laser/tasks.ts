import type { AnyTask } from '../parallel/task.ts';
import { readColours } from './borrow-colours.ts';
import { previewStripe } from './preview-stripe.ts';
import { measureStop } from './profile.ts';

export const laserTasks: AnyTask[] = [measureStop, readColours, previewStripe];
