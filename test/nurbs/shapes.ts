import { seededRandom } from '../../app/geometry/random.ts';
import { clampedKnots } from '../../app/nurbs/knots.ts';
import { arcCurve, revolvedSurface, surfaceFromRows } from '../../app/nurbs/primitives.ts';

export function randomCurve(degree, seed, breaks = [0, 0.1, 0.35, 0.4, 0.8, 1]) {
  const random = seededRandom(seed);
  const count = breaks.length - 1 + degree;
  return {
    degree,
    knots: clampedKnots(breaks, degree),
    dimension: 3,
    points: Float64Array.from({ length: 3 * count }, () => 10 * random.gaussian()),
    weights: Float64Array.from({ length: count }, () => 0.5 + random.uniform()),
  };
}

export function randomSurface(seed) {
  const rows = [0, 1, 2, 3].map((j) => randomCurve(3, seed + 100 * j));
  return surfaceFromRows(rows, 2, clampedKnots([0, 0.4, 1], 2));
}

export const sphereSurface = (radius) => revolvedSurface(arcCurve([0, 0], radius, -Math.PI / 2, Math.PI));

export const largestGap = (a, b) => Array.from(a).reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
