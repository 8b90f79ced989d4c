import type { FitMethod } from '../method.ts';

export const extrude: FitMethod = {
  id: 'extrude',
  title: 'extrude',
  summary: '',
  settings: [],
  fit: () => Promise.reject(new Error('UNBUILT extrude')),
};
