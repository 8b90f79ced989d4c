import type { FitMethod } from '../method.ts';

export const sweep: FitMethod = {
  id: 'sweep',
  title: 'sweep',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT sweep')),
};
