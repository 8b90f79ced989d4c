import { inverse, Matrix } from 'ml-matrix';
import { NormalEquations } from '../geometry/least-squares.ts';
import { type Mat3, multiply, rotate } from '../geometry/rigid.ts';
import { mean } from '../geometry/statistics.ts';
import type { Pixel } from '../scan/camera.ts';

export function mapThrough(homography: Mat3, [x, y]: Pixel): Pixel {
  const [u, v, w] = rotate(homography, [x, y, 1]);
  return [u / w, v / w];
}

/** Centres and scales the points, which keeps the equations well conditioned (Hartley). */
function conditioner(points: Pixel[]): Mat3 {
  const [x, y] = [mean(points.map((point) => point[0])), mean(points.map((point) => point[1]))];
  const size = mean(points.map((point) => Math.hypot(point[0] - x, point[1] - y)));
  return [1 / size, 0, -x / size, 0, 1 / size, -y / size, 0, 0, 1];
}

/** The projective map that takes four or more points of a plane to their images. */
export function fitHomography(from: Pixel[], to: Pixel[]): Mat3 {
  const [before, after] = [conditioner(from), conditioner(to)];
  const equations = new NormalEquations(8);
  for (const [i, point] of from.entries()) {
    const [x, y] = mapThrough(before, point);
    const [u, v] = mapThrough(after, to[i]);
    equations.add([x, y, 1, 0, 0, 0, -u * x, -u * y], u);
    equations.add([0, 0, 0, x, y, 1, -v * x, -v * y], v);
  }
  const solution = equations.solve(1e-12) ?? new Float64Array(8);
  return multiply(inverse(Matrix.from1DArray(3, 3, after)).to1DArray(), multiply([...solution, 1], before));
}
