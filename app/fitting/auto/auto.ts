import type { FitMethod } from '../method.ts';

export const auto: FitMethod = {
  id: 'auto',
  title: 'auto',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT auto')),
};
