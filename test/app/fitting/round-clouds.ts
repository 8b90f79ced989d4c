import { seededRandom } from '../../../app/geometry/random.ts';
import { IDENTITY, rotationFromVector, transformPoint } from '../../../app/geometry/rigid.ts';
import { rms } from '../../../app/geometry/statistics.ts';
import { distance, vec3At } from '../../../app/geometry/vec3.ts';
import { SurfaceEvaluator } from '../../../app/nurbs/evaluate-surface.ts';
import { SurfaceProjector } from '../../../app/nurbs/project-surface.ts';
import { tessellateFace } from '../../../app/nurbs/tessellate.ts';
import { quietContext } from '../../../app/parallel/job.ts';

export const POSE = { rotation: rotationFromVector([0.7, -1.1, 0.4]), translation: [3, -2, 5] };
export const FLOOR = { normal: [0, 0, 1], distance: 0 };

/** A shape maps two numbers in [0, 1] to a point, or to nothing where it is not seen. */
export function cloudOf(shape, { count = 3000, noise = 0.02, pose = IDENTITY, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const points = Array.from({ length: count }, () => shape(random.uniform(), random.uniform())).filter(Boolean);
  const moved = points.flatMap((point) => transformPoint(pose, point));
  return { positions: Float64Array.from(moved, (value) => value + noise * random.gaussian()) };
}

/** From its radius in each unit direction. */
export const starShape = (radiusAt) => (a, b) => {
  const [z, across] = [2 * a - 1, 2 * Math.sqrt(a * (1 - a))];
  const direction = [across * Math.cos(2 * Math.PI * b), across * Math.sin(2 * Math.PI * b), z];
  return direction.map((value) => value * radiusAt(...direction));
};

/** From its radius at each height and angle. */
export const tubeShape = (height, radiusAt) => (a, b) => {
  const radius = radiusAt(height * a, 2 * Math.PI * b);
  return [radius * Math.cos(2 * Math.PI * b), radius * Math.sin(2 * Math.PI * b), height * a];
};

export const only = (shape, keep) => (a, b) => (keep(shape(a, b)) ? shape(a, b) : undefined);
export const raised = (shape, by) => (a, b) => shape(a, b).map((value, k) => value + (k === 2 ? by : 0));

/** Lopsided, so that neither pole is level. Its lowest point is about 32.5 below its centre. */
export const fruit = starShape((x, y, z) => 26 + 8 * z * z + 2 * z + 3 * x * z + 2 * x * y + 1.5 * y * y * y);

export const run = (method, cloud, options = {}) =>
  method.fit({ cloud, noiseMm: 0.02, toleranceMm: 0.026, settings: {}, ...options }, quietContext());

/** The RMS distance from fresh, exact points of the shape. */
export function errorOf({ faces }, shape, pose = IDENTITY) {
  const projectors = faces.filter((face) => !face.loops).map((face) => new SurfaceProjector(face.surface));
  const { positions } = cloudOf(shape, { count: 400, noise: 0, pose, seed: 99 });
  const gapAt = (i) => Math.min(...projectors.map((projector) => Math.abs(projector.project(...vec3At(positions, i)))));
  return rms(Array.from({ length: positions.length / 3 }, (_, i) => gapAt(i)));
}

export const lowestOf = ({ faces }) =>
  tessellateFace(faces[0], 0.05).positions.reduce(
    (least, value, i) => (i % 3 === 2 ? Math.min(least, value) : least),
    Infinity,
  );

/** The largest difference between the normals at these parameters and the first. */
export function normalSpread(surface, parameters) {
  const evaluator = new SurfaceEvaluator(surface);
  const normals = parameters.map(([u, v]) => [...evaluator.evaluateNormal(u, v)]);
  return Math.max(...normals.map((normal) => distance(normal, normals[0])));
}

/** The worst kink at the poles, at the seam and at the quarter turns. */
export function worstKink(surface) {
  const rounds = [0.03, 0.2, 0.41, 0.66, 0.9];
  const atPoles = [0, 1].map((u) =>
    normalSpread(
      surface,
      rounds.map((v) => [u, v]),
    ),
  );
  const across = [0.25, 0.5, 0.75, 1].flatMap((v) =>
    [0.1, 0.5, 0.8].map((u) =>
      normalSpread(surface, [
        [u, v - 1e-10],
        [u, v % 1],
      ]),
    ),
  );
  return Math.max(
    ...atPoles,
    ...across,
    normalSpread(surface, [
      [0.5 - 1e-10, 0.3],
      [0.5, 0.3],
    ]),
  );
}
