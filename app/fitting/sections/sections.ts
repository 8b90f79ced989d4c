import type { FitMethod } from '../method.ts';

export const sections: FitMethod = {
  id: 'sections',
  title: 'sections',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT sections')),
};
