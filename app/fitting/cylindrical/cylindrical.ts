import type { FitMethod } from '../method.ts';

export const cylindrical: FitMethod = {
  id: 'cylindrical',
  title: 'cylindrical',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT cylindrical')),
};
