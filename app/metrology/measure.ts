import type { Model } from '../fitting/model.ts';

export interface Measurements {
  area: number;
  /** Zero for an open surface. */
  volume: number;
}

export function measureModel(_model: Model, _measuredPoints?: Float64Array): Measurements {
  return { area: NaN, volume: NaN }; // UNBUILT
}
