import { create } from 'zustand';
import { CancelledError, messageOf } from '../../app/errors.ts';
import type { Progress } from '../../app/parallel/job.ts';

export interface Activity {
  id: number;
  title: string;
  progress?: Progress;
  cancel(): void;
}

export interface Toast {
  id: number;
  tone: 'info' | 'good' | 'error';
  text: string;
}

const TOAST_MS = 6000;
let nextId = 0;

export const useActivities = create<{ activities: Activity[]; toasts: Toast[] }>(() => ({
  activities: [],
  toasts: [],
}));

export function dismissToast(id: number): void {
  useActivities.setState(({ toasts }) => ({ toasts: toasts.filter((shown) => shown.id !== id) }));
}

/** An error stays until it is dismissed. */
export function toast(text: string, tone: Toast['tone'] = 'info'): void {
  const id = nextId++;
  useActivities.setState(({ toasts }) => ({
    toasts: [...toasts.filter((shown) => shown.text !== text).slice(-3), { id, tone, text }],
  }));
  if (tone !== 'error') setTimeout(() => dismissToast(id), TOAST_MS);
}

export function showError(error: unknown): void {
  if (!(error instanceof CancelledError)) toast(messageOf(error), 'error');
}

export interface Watching {
  signal: AbortSignal;
  onProgress(progress: Progress): void;
}

/** Runs long work with its progress and Cancel in the status bar. Gives undefined if it was cancelled or failed. */
export async function runActivity<T>(
  title: string,
  work: (watcher: Watching) => Promise<T>,
  onError: (error: unknown) => void = showError,
): Promise<T | undefined> {
  const id = nextId++;
  const controller = new AbortController();
  const change = (edit: (activities: Activity[]) => Activity[]): void =>
    useActivities.setState(({ activities }) => ({ activities: edit(activities) }));
  const onProgress = (progress: Progress): void =>
    change((all) => all.map((activity) => (activity.id === id ? { ...activity, progress } : activity)));
  change((all) => [...all, { id, title, cancel: () => controller.abort() }]);
  try {
    return await work({ signal: controller.signal, onProgress });
  } catch (error) {
    if (!(error instanceof CancelledError)) onError(error);
    return undefined;
  } finally {
    change((all) => all.filter((activity) => activity.id !== id));
  }
}

/** Whether any activity is running, or one with this title. */
export const useBusy = (title?: string): boolean =>
  useActivities(({ activities }) => activities.some((activity) => title === undefined || activity.title === title));
