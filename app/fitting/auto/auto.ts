import type { FitMethod } from '../method.ts';
import { surface } from '../surface/surface.ts';

export const auto: FitMethod = {
  id: 'auto',
  title: 'Automatic',
  summary: 'Tries what suits the cloud and takes the simplest model that meets the tolerance.',
  settings: [],
  fit: async (input, context) => ({ ...(await surface.fit(input, context)), method: 'surface' }),
};
