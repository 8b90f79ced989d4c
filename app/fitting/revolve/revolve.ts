import type { FitMethod } from '../method.ts';

export const revolve: FitMethod = {
  id: 'revolve',
  title: 'revolve',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT revolve')),
};
