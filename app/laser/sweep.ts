import { joinClouds, type PointCloud } from '../geometry/cloud.ts';
import { clamp, median, quantile } from '../geometry/statistics.ts';
import { toRadians } from '../geometry/vec3.ts';
import type { StripeLook } from './clean-profiles.ts';
import type { Profile } from './profile.ts';
import type { Sheet } from './sheet.ts';

/** All that one laser measured during the turn. */
export interface Sweep {
  sheet: Sheet;
  /** In the disk frame, as the camera saw the points. */
  seen: PointCloud;
  /** Per point: the disk's angle in degrees. */
  angles: Float64Array;
  noiseMm: number;
}

const LEAST_CONFIDENCE = 0.02;

export function sweepOf(sheet: Sheet, profiles: Profile[], look: StripeLook): Sweep {
  const seen = joinClouds(
    profiles.map(({ positions, colours, strengths, widths }) => ({
      positions,
      colours,
      // A centre's variance grows with the stripe's width and falls with its strength.
      confidence: strengths.map((strength, i) =>
        clamp((strength / look.strength) * Math.min(1, look.width / widths[i]), LEAST_CONFIDENCE, 1),
      ),
    })),
  );
  const angles = new Float64Array(seen.positions.length / 3);
  let start = 0;
  for (const { angle, strengths } of profiles) {
    angles.fill(angle, start, start + strengths.length);
    start += strengths.length;
  }
  const noiseMm = median(profiles.filter(({ strengths }) => strengths.length > 0).map((profile) => profile.noiseMm));
  return { sheet, seen, angles, noiseMm };
}

/** The sweep's points in the object frame. */
export function turnedBack({ seen: { positions }, angles }: Sweep): Float64Array {
  const turned = positions.slice();
  for (let i = 0; i < angles.length; i++) {
    const cos = Math.cos(toRadians(angles[i]));
    const sin = Math.sin(toRadians(angles[i]));
    turned[3 * i] = cos * positions[3 * i] + sin * positions[3 * i + 1];
    turned[3 * i + 1] = cos * positions[3 * i + 1] - sin * positions[3 * i];
  }
  return turned;
}

/** The distance between neighbouring stripes on the outer parts of the object, in mm. */
export function stripeSpacing({ seen: { positions }, angles }: Sweep): number {
  const stops = [...new Set(angles)].sort((a, b) => a - b);
  const step = median(stops.slice(1).map((angle, i) => angle - stops[i])) || 1;
  const radii = angles.map((_, i) => Math.hypot(positions[3 * i], positions[3 * i + 1]));
  return toRadians(Math.min(step, 30)) * quantile(radii, 0.75);
}
