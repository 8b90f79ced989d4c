import type { PointCloud } from '../geometry/cloud.ts';
import type { Plane } from '../geometry/vec3.ts';
import type { Measurements } from '../metrology/measure.ts';
import type { Quality } from '../quality.ts';
import type { FitContext, MethodId, Settings } from './method.ts';
import type { Model } from './model.ts';

export interface FitRequest {
  /** `auto` by default. */
  method?: MethodId;
  /** By default it follows the cloud's measured noise. */
  toleranceMm?: number;
  control?: [number, number];
  floor?: Plane;
  base?: Model;
  settings?: Settings;
}

export interface FitReport {
  /** The method that made the model; never `auto`. */
  method: MethodId;
  /** Of the largest face. */
  degrees: [number, number];
  controlPoints: number;
  solid: boolean;
  points: number;
  strays: number;
  noise: number;
  tolerance: number;
  toleranceMet: boolean;
  /** From the inlier points to the model, mm. */
  deviation: { rms: number; max: number };
  measurements: Measurements;
  quality: Quality;
  notes: string[];
}

export interface FitResult {
  model: Model;
  report: FitReport;
  /** Per point of the cloud as given: its distance from the model, positive outside. */
  distances: Float32Array;
}

export function fitCloud(_cloud: PointCloud, _request: FitRequest, _context: FitContext): Promise<FitResult> {
  return Promise.reject(new Error('UNBUILT fitCloud'));
}
