import { seededRandom } from '../../../app/geometry/random.ts';
import { multiply, rotationFromVector } from '../../../app/geometry/rigid.ts';

export function cameraOf(width, height, focal, distortion = [0, 0, 0, 0, 0]) {
  return { width, height, fx: focal, fy: focal, cx: (width - 1) / 2, cy: (height - 1) / 2, skew: 0, distortion };
}

/** Camera from disk, for a camera `distance` from the point `height` up the axis, aimed at it. Angles in radians. */
export function diskOf({ distance = 300, height = 30, down = 0.35, roll = 0 } = {}) {
  const level = [0, 1, 0, 0, 0, -1, -1, 0, 0];
  const rotation = [rotationFromVector([0, 0, roll]), rotationFromVector([down, 0, 0]), level].reduce(multiply);
  return { rotation, translation: [-height * rotation[2], -height * rotation[5], distance - height * rotation[8]] };
}

/** A smooth random function of the plane, with waves down to about `finest` long and a deviation of about 1. */
export function texture(seed, finest) {
  const random = seededRandom(seed);
  const waves = Array.from({ length: 24 }, () => {
    const [frequency, direction] = [((2 * Math.PI) / finest) * (0.25 + 0.75 * random.uniform()), 7 * random.uniform()];
    return [frequency * Math.cos(direction), frequency * Math.sin(direction), 7 * random.uniform()];
  });
  return (x, y) => waves.reduce((sum, [u, v, phase]) => sum + Math.sin(u * x + v * y + phase), 0) / 3.5;
}

export const planeOf = (width, height, valueAt) => ({
  width,
  height,
  data: Float32Array.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width))),
});
