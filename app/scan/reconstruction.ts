import type { PointCloud } from '../geometry/cloud.ts';
import type { Plane } from '../geometry/vec3.ts';
import type { JobContext } from '../parallel/job.ts';
import type { Quality } from '../quality.ts';

/** In the object frame. */
export const DISK_TOP: Plane = { normal: [0, 0, 1], distance: 0 };

export interface ReconstructOptions {
  /** For photos with no calibration: one known length of the object, which sets the scale. */
  knownLength?: { of: 'height' | 'width'; mm: number };
  /** In a laser scan: whether to match its unlit frames as photos too. By default, when they can add something. */
  photos?: boolean;
}

export interface Reconstruction {
  /** The object alone, in the object frame. */
  cloud: PointCloud;
  quality: Quality;
  /** The error of a typical point, where neighbours share it, so that a fit cannot find it from their scatter. */
  uncertaintyMm?: number;
  /** What was found and corrected, a sentence each. */
  notes: string[];
  /** The same as numbers, for the JSON report. Units are in the names. */
  figures: Record<string, number | boolean | number[]>;
}

/** Its preview is a further part of the growing cloud. */
export type ReconstructContext = JobContext<PointCloud>;
