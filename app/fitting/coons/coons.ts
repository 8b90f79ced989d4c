import type { FitMethod } from '../method.ts';

export const coons: FitMethod = {
  id: 'coons',
  title: 'coons',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT coons')),
};
