import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KdTree } from '../../../app/geometry/kd-tree.ts';
import { minimise } from '../../../app/geometry/least-squares.ts';
import { symmetricEigen3 } from '../../../app/geometry/principal-axes.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { rotate, rotationFromVector, vectorFromRotation } from '../../../app/geometry/rigid.ts';
import { quantile } from '../../../app/geometry/statistics.ts';
import { distance, scale, vec3At } from '../../../app/geometry/vec3.ts';
import { project, rayThrough } from '../../../app/scan/camera.ts';

const small = fc.integer({ min: -3000, max: 3000 }).map((value) => value / 1000);
const vector = fc.tuple(small, small, small);
const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 1 });

test('the tree finds what a plain search finds, duplicates included', () => {
  const random = seededRandom(1);
  const positions = Float64Array.from({ length: 1500 }, () => Math.round(4 * random.gaussian()) / 4);
  const tree = new KdTree(positions);
  holds(vector, (query) => {
    const plain = Array.from({ length: 500 }, (_, i) => distance(query, vec3At(positions, i))).sort((a, b) => a - b);
    const count = tree.kNearest(...query, 7);
    expect(Array.from(tree.found.subarray(0, count), (i) => distance(query, vec3At(positions, i)))).toEqual(
      plain.slice(0, 7),
    );
    let within = 0;
    tree.within(...query, 0.7001, () => within++);
    expect(within).toBe(plain.filter((apart) => apart < 0.7001).length);
  });
});

test('eigenvectors satisfy their equation, largest first', () => {
  holds(vector, vector, ([a, b, c], [d, e, f]) => {
    const matrix = [a, d, e, d, b, f, e, f, c];
    const { values, vectors } = symmetricEigen3(matrix);
    expect(values).toEqual(values.toSorted((x, y) => y - x));
    for (let k = 0; k < 3; k++)
      expect(distance(rotate(matrix, vectors[k]), scale(vectors[k], values[k]))).toBeLessThan(1e-12);
  });
});

test('a rotation survives its vector form, at half a turn too', () => {
  holds(fc.oneof(vector, fc.constant([0, Math.PI, 0])), (turn) => {
    const rotation = rotationFromVector(turn);
    const again = rotationFromVector(vectorFromRotation(rotation));
    return rotation.every((value, k) => Math.abs(value - again[k]) < 1e-12);
  });
});

test('a quantile is that of the sorted values', () => {
  holds(
    fc.array(small, { minLength: 1 }),
    (values) => quantile(values, 0.9) === values.toSorted((a, b) => a - b)[Math.floor(0.9 * values.length)],
  );
});

test('a robust fit finds a circle among outliers', () => {
  const points = Array.from({ length: 60 }, (_, i) => [
    2 + (i % 6 ? 5 : 9) * Math.cos(i),
    -1 + (i % 6 ? 5 : 9) * Math.sin(i),
  ]);
  const { parameters } = minimise([1, 0, 4], ([x, y, r]) => points.map(([px, py]) => Math.hypot(px - x, py - y) - r), {
    robustScale: 0.05,
  });
  expect(distance(vec3At(parameters, 0), [2, -1, 5])).toBeLessThan(1e-3);
});

test('a ray projects back to its pixel through distortion', () => {
  const camera = { fx: 1400, fy: 1410, cx: 640, cy: 470, skew: 0.5, distortion: [-0.2, 0.1, 0.001, -0.002, 0.03] };
  holds(fc.nat(1279), fc.nat(959), (u, v) => {
    const pixel = project(camera, rayThrough(camera, u, v));
    return Math.hypot(pixel[0] - u, pixel[1] - v) < 1e-6;
  });
});
