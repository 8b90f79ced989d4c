import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../app/geometry/random.ts';
import { cross, dot, normalise, scale, subtract, vec3At } from '../../../app/geometry/vec3.ts';
import { reverseCurve } from '../../../app/nurbs/edit-curve.ts';
import { swapDirections } from '../../../app/nurbs/edit-surface.ts';
import { curvePoints } from '../../../app/nurbs/evaluate-curve.ts';
import { evenBreaks } from '../../../app/nurbs/knots.ts';
import { circleCurve, lineCurve, planeSurface, polylineCurve, revolvedSurface } from '../../../app/nurbs/primitives.ts';
import { CurveProjector } from '../../../app/nurbs/project-curve.ts';
import { SurfaceProjector } from '../../../app/nurbs/project-surface.ts';
import { FaceProjector, signedDistances } from '../../../app/nurbs/signed-distance.ts';
import { tessellate, tessellateFace } from '../../../app/nurbs/tessellate.ts';
import { openEdges, randomCurve, randomSurface, sphereSurface, trianglesOf, volumeOf } from './shapes.ts';

const random = seededRandom(3);
const randomPoint = (size) => [0, 1, 2].map(() => size * (2 * random.uniform() - 1));
const square = polylineCurve([
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
  [0, 0],
]);
const disk = (z, side) => ({
  surface: planeSurface([0, 0, z], [1, 0, 0], [0, side, 0], [-12, 12], [-12, 12]),
  loops: [[circleCurve([0, 0], 10)], [reverseCurve(circleCurve([0, 0], 9))]],
});
/** Radii 9 and 10, from z = -5 to 5. */
const tube = [
  { surface: revolvedSurface(lineCurve([10, -5], [10, 5])) },
  { surface: revolvedSurface(lineCurve([9, 5], [9, -5])) },
  disk(5, 1),
  disk(-5, -1),
];

describe('projection', () => {
  it('finds the closest point of a curve, corners included', () => {
    for (const curve of [randomCurve(3, 1), randomCurve(1, 2)]) {
      const projector = new CurveProjector(curve);
      const dense = curvePoints(curve, evenBreaks(4000));
      for (let i = 0; i < 200; i++) {
        const point = randomPoint(15);
        let least = Infinity;
        for (let k = 0; k <= 4000; k++) least = Math.min(least, Math.hypot(...subtract(vec3At(dense, k), point)));
        expect(projector.project(point)).toBeLessThan(least + 1e-3);
      }
    }
  });

  it.each([false, true])('crosses the seam and the poles of a sphere from a poor start, swapped: %s', (swapped) => {
    const projector = new SurfaceProjector(swapped ? swapDirections(sphereSurface(10)) : sphereSurface(10));
    for (let i = 0; i < 600; i++) {
      const toward = [
        [0, 0, 1],
        [0, 0, -1],
        [1, 0, 0],
      ][i % 3];
      const offset = 4 * random.uniform() - 2;
      const point = scale(normalise(subtract(toward, randomPoint(10 ** -(i % 7) / 2))), 10 + offset);
      const [round, up] = [i % 3 === 2 ? 0.03 : random.uniform(), [0.95, 0, 0.5][i % 3]];
      const expected = swapped ? -offset : offset;
      expect(projector.project(...point)).toBeCloseTo(expected, 6);
      expect(projector.refine(...point, ...(swapped ? [up, round] : [round, up]))).toBeCloseTo(expected, 6);
    }
  });

  it('gives the signed distance to a thin tube with trimmed ends', () => {
    const points = Array.from({ length: 2000 }, () => randomPoint(12));
    const distances = signedDistances(tube, points.flat());
    points.forEach(([x, y, z], i) => {
      const [radial, axial] = [Math.abs(Math.hypot(x, y) - 9.5) - 0.5, Math.abs(z) - 5];
      const expected = Math.min(0, Math.max(radial, axial)) + Math.hypot(Math.max(0, radial), Math.max(0, axial));
      expect(Math.abs(distances[i] - expected)).toBeLessThan(0.01);
    });
  });

  it('calls a point off a sharp crease outside', () => {
    const lens = new FaceProjector([
      {
        surface: revolvedSurface(
          polylineCurve([
            [0, -1],
            [10, 0],
            [0, 1],
          ]),
        ),
      },
    ]);
    for (const z of [-2, -1, 0.01, 1, 2]) expect(lens.project(6.6, 8.8, z)).toBeCloseTo(Math.hypot(1, z), 3);
  });
});

describe('tessellation', () => {
  it('closes a sphere across its seam and poles', () => {
    const mesh = tessellate([{ surface: sphereSurface(10) }], 0.01);
    expect(openEdges(mesh)).toBe(0);
    expect(volumeOf(mesh) / ((4000 * Math.PI) / 3)).toBeCloseTo(1, 2);
  });

  it.each([{}, { loops: [[square], [reverseCurve(circleCurve([0.4, 0.6], 0.2))]] }])(
    'keeps to the chord error',
    ({ loops }) => {
      const surface = randomSurface(2);
      const mesh = tessellateFace({ surface, loops }, 0.05);
      const projector = new SurfaceProjector(surface);
      for (let i = 0; i < mesh.triangles.length; i += 51) {
        const corners = [...mesh.triangles.subarray(i, i + 3)];
        const centre = (values, width) =>
          Array.from({ length: width }, (_, k) => corners.reduce((sum, c) => sum + values[width * c + k] / 3, 0));
        expect(Math.abs(projector.refine(...centre(mesh.positions, 3), ...centre(mesh.parameters, 2)))).toBeLessThan(
          0.05,
        );
      }
    },
  );

  it('leaves out holes, and faces outward', () => {
    const areas = trianglesOf(tessellateFace(disk(0, -1), 0.001)).map(
      ([a, b, c]) => dot(cross(subtract(b, a), subtract(c, a)), [0, 0, -1]) / 2,
    );
    expect(Math.min(...areas)).toBeGreaterThan(0);
    expect(areas.reduce((sum, area) => sum + area)).toBeCloseTo(19 * Math.PI, 1);
  });

  it('survives loops that cross', () => {
    const face = { ...disk(0, 1), loops: [[circleCurve([0, 0], 10)], [reverseCurve(circleCurve([9.5, 0], 1))]] };
    expect(tessellateFace(face, 0.01).triangles.length).toBeGreaterThan(100);
  });

  it('keeps to a triangle budget', () => {
    expect(tessellateFace({ surface: sphereSurface(10) }, 1e-6, 5000).triangles.length / 3).toBeLessThanOrEqual(5000);
  });
});
