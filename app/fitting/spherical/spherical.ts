import type { FitMethod } from '../method.ts';

export const spherical: FitMethod = {
  id: 'spherical',
  title: 'spherical',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT spherical')),
};
