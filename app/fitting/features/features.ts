import type { FitMethod } from '../method.ts';

export const features: FitMethod = {
  id: 'features',
  title: 'features',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT features')),
};
