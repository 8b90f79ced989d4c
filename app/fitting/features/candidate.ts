import { type Rigid, rotate, transformPoint } from '../../geometry/rigid.ts';
import { dot, type Vec3 } from '../../geometry/vec3.ts';
import type { Profile } from '../slicing/contour.ts';
import { rightOf, step } from '../slicing/point2.ts';
import { stationAt } from '../slicing/segment.ts';
import type { Datums } from './datums.ts';
import type { Feature } from './feature.ts';
import { segmentsOf } from './feature-faces.ts';

/** One end of a candidate, in the cloud's frame. */
export interface End {
  /** Whether points close it. An end that they do not close runs into other material, or out of it. */
  capped: boolean;
  /** The unit direction out of the end, and the end's place along that. */
  heading: Vec3;
  level: number;
  /** Points just inside its edge. */
  rim: Vec3[];
}

/** A sweep that some of the points suggest. Whether it adds or cuts, and how far its open ends go, is still to be found. */
export interface Candidate {
  ends: End[];
  /** Its score counts for this share, so that of two that explain the same points the plainer wins. */
  plainness: number;
  /** As a solid, with each end moved outwards by a length. */
  build(extensions: number[]): Feature;
  /** Fitted to all the points, and aligned with the datums. */
  refine(datums: Datums): Candidate;
}

/** The end whose profile lies in the xy plane of `frame`, facing along its z axis or against it. */
export function endOn(frame: Rigid, facing: 1 | -1, profile: Profile, inset: number, capped: boolean): End {
  const heading = rotate(frame.rotation, [0, 0, facing]);
  const segments = segmentsOf(profile);
  const each = Math.ceil(24 / segments.length);
  const rim = segments.flatMap((segment) =>
    Array.from({ length: each }, (_, i) => {
      const { point, tangent } = stationAt(segment, (i + 0.5) / each);
      return transformPoint(frame, [...step(point, rightOf(tangent), -inset), 0]);
    }),
  );
  return { capped, heading, level: dot(heading, frame.translation), rim };
}
