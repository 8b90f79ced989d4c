import type { FitMethod } from '../method.ts';

export const surface: FitMethod = {
  id: 'surface',
  title: 'surface',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT surface')),
};
