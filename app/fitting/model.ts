import type { Face, NurbsCurve } from '../nurbs/types.ts';
import type { Feature } from './features/feature.ts';

/** What every fitting method makes, in the frame of its cloud. Plain data: it crosses threads and is stored as it is. */
export interface Model {
  /** The whole boundary, with clamped knots. */
  faces: Face[];
  /** Whether the faces enclose a volume. */
  solid: boolean;
  /** The tree that made the faces, for a model that has one. STEP is then built from it, with analytic surfaces. */
  features?: Feature[];
  /** The sections, profiles, paths or measuring lines behind the faces, in space, for display. */
  curves?: NurbsCurve[];
}
