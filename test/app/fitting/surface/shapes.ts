import { fitCloud } from '../../../../app/fitting/fit-cloud.ts';
import { seededRandom } from '../../../../app/geometry/random.ts';
import { rotationFromVector, transformPositions } from '../../../../app/geometry/rigid.ts';
import { rms } from '../../../../app/geometry/statistics.ts';
import { signedDistances } from '../../../../app/nurbs/signed-distance.ts';
import { quietContext } from '../../../../app/parallel/job.ts';

const { sin, cos, exp, sqrt, PI } = Math;

/** Points of `shape(s, t)` for random s and t in [0, 1); it returns nothing where there is a hole. */
export function pointsOn(shape, count, noise = 0, seed = 1) {
  const random = seededRandom(seed);
  const points = [];
  while (points.length < 3 * count) {
    const point = shape(random.uniform(), random.uniform());
    if (point) points.push(...point.map((x) => x + noise * random.gaussian()));
  }
  return Float64Array.from(points);
}

export const posed = (shape, translation = [40, -200, 90]) => {
  const pose = { rotation: rotationFromVector([0.7, -1.1, 0.4]), translation };
  return (s, t) => {
    const point = shape(s, t);
    return point && [...transformPositions(pose, point)];
  };
};

export const ball = (s, t) => [2 * sqrt(s - s * s) * cos(2 * PI * t), 2 * sqrt(s - s * s) * sin(2 * PI * t), 2 * s - 1];
export const ofBall = (map) => (s, t) => map(...ball(s, t));

export const waves = (s, t) => [60 * s, 40 * t, 1.5 * sin(9 * s) * cos(7 * t)];
/** A shear of an ellipsoid, so its volume is known. Its centroid lies outside it. */
export const banana = ofBall((x, y, z) => [60 * z, 12 * x + 40 * z * z, 10 * y]);
export const BANANA_VOLUME = (4 / 3) * PI * 60 * 12 * 10;
export const apple = ofBall((x, y, z) => [
  30 * x,
  28 * y + 2 * x * x,
  27 * z - (z > 0 ? 14 * z * exp(-(x * x + y * y) / 0.06) : 0),
]);

export const fitPoints = (positions, request = {}, context = quietContext()) =>
  fitCloud({ positions }, request, context);
export const errorFrom = (model, shape) => rms(signedDistances(model.faces, pointsOn(shape, 1500, 0, 99)));
