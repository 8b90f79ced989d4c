import { seededRandom } from '../../../app/geometry/random.ts';
import { cross, dot, vec3At } from '../../../app/geometry/vec3.ts';
import { clampedKnots } from '../../../app/nurbs/knots.ts';
import { arcCurve, revolvedSurface, surfaceFromRows } from '../../../app/nurbs/primitives.ts';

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

export const trianglesOf = ({ positions, triangles }) =>
  Array.from({ length: triangles.length / 3 }, (_, i) => [0, 1, 2].map((k) => vec3At(positions, triangles[3 * i + k])));

export const volumeOf = (mesh) => trianglesOf(mesh).reduce((sum, [a, b, c]) => sum + dot(a, cross(b, c)) / 6, 0);

/** How many edges have no partner that runs the other way. */
export function openEdges({ triangles }) {
  const ends = Array.from(triangles, (from, i) => [from, triangles[i % 3 === 2 ? i - 2 : i + 1]]);
  const edges = new Set(ends.map(([from, to]) => `${from} ${to}`));
  return ends.filter(([from, to]) => !edges.has(`${to} ${from}`)).length;
}
