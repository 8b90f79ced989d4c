import { describe, expect, it } from 'vitest';
import { cylindrical } from '../../../app/fitting/cylindrical/cylindrical.ts';
import { pointOnRay } from '../../../app/fitting/radial/chart.ts';
import { containsPoint } from '../../../app/fitting/radial/membership.ts';
import { productSurface } from '../../../app/fitting/radial/product.ts';
import { fitQuadric } from '../../../app/fitting/radial/quadric.ts';
import { RadiusEvaluator, sizeOfAxis } from '../../../app/fitting/radial/radius-net.ts';
import { ALL_ROUND, axisOf, cylinderChart, sphereChart } from '../../../app/fitting/radial/round-charts.ts';
import { spherical } from '../../../app/fitting/spherical/spherical.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { invert, transformPoint } from '../../../app/geometry/rigid.ts';
import { rms } from '../../../app/geometry/statistics.ts';
import { distance, dot } from '../../../app/geometry/vec3.ts';
import { massProperties } from '../../../app/metrology/mass-properties.ts';
import { SurfaceEvaluator } from '../../../app/nurbs/evaluate-surface.ts';
import { evenBreaks } from '../../../app/nurbs/knots.ts';
import {
  cloudOf,
  errorOf,
  FLOOR,
  fruit,
  lowestOf,
  only,
  POSE,
  raised,
  run,
  starShape,
  tubeShape,
  worstKink,
} from './round-clouds.ts';

const degreesOf = ({ faces }) => [faces[0].surface.degreeU, faces[0].surface.degreeV];
const EXACT = { noiseMm: 1e-7, toleranceMm: 0.005 };
const ball = starShape(() => 20);
const rod = tubeShape(50, () => 12);
const vase = tubeShape(80, (z) => 22 + 7 * Math.sin(z / 14));

/** A grid of the first face's points, in the shape's own frame. */
function localPoints({ faces }) {
  const evaluator = new SurfaceEvaluator(faces[0].surface);
  return evenBreaks(9).flatMap((u) => evenBreaks(13).map((v) => transformPoint(invert(POSE), evaluator.point(u, v))));
}

describe.each([
  ['a whole sphere', sphereChart(POSE), true, [5, 5]],
  ['part of a sphere', sphereChart(POSE, [2, 3.9], [0.4, 2.2]), false, [5, 5]],
  ['a whole cylinder', cylinderChart(POSE, ALL_ROUND, 9, -20), true, [3, 5]],
  ['part of a cylinder', cylinderChart(POSE, [-1, 1.3], 9, -20), false, [3, 5]],
])('over %s', (_, chart, periodic, degrees) => {
  const random = seededRandom(5);
  const along = { degree: 3, breaks: [0, 0.2, 0.5, 0.55, 1], periodic: false };
  const round = { degree: 3, breaks: [0, 0.1, 0.25, 0.4, 0.7, 0.77, 1], periodic };
  const net = {
    along,
    round,
    values: Float64Array.from({ length: sizeOfAxis(along) * sizeOfAxis(round) }, () => 20 + 10 * random.uniform()),
  };
  const radius = new RadiusEvaluator(net);
  const places = Array.from({ length: 300 }, () => [random.uniform(), random.uniform()]);

  it('the symbolic product is F · B', () => {
    const surface = productSurface({ chart, net });
    const evaluator = new SurfaceEvaluator(surface);
    expect([surface.degreeU, surface.degreeV]).toEqual(degrees);
    for (const [u, v] of places)
      expect(distance(evaluator.point(u, v), pointOnRay(chart, u, v, radius.at(u, v)))).toBeLessThan(1e-10);
  });

  it('the parameters are synchronised, so membership is exact', () => {
    for (const [u, v] of places) {
      const sides = [-1e-8, 1e-8].map((offset) =>
        containsPoint({ chart, net }, pointOnRay(chart, u, v, radius.at(u, v) + offset)),
      );
      expect(sides).toEqual([true, false]);
    }
  });
});

describe('the quadric of a partial cloud', () => {
  const options = { pose: POSE, noise: 0.01 };

  it.each([15, 45])('has the centre and the axis of a spheroid with a polar radius of %i against 30', (polar) => {
    const spheroid = starShape((x, y, z) => 1 / Math.hypot(x / 30, y / 30, z / polar));
    const { origin, axes, rank } = fitQuadric(
      cloudOf(
        only(spheroid, ([x, , z]) => x + z > 5),
        options,
      ).positions,
    );
    expect(rank).toBe(3);
    expect(distance(origin, POSE.translation)).toBeLessThan(0.1);
    expect(Math.abs(dot(axes[0], axisOf(POSE)))).toBeGreaterThan(0.9999);
  });

  it("is on a cylinder's axis, level with the points", () => {
    const { origin, axes, rank } = fitQuadric(cloudOf((a, b) => rod(a, b / 3), options).positions);
    const [x, y, z] = transformPoint(invert(POSE), origin);
    expect(rank).toBe(2);
    expect(Math.hypot(x, y)).toBeLessThan(0.1);
    expect(Math.abs(z - 25)).toBeLessThan(1);
    expect(Math.abs(dot(axes[0], axisOf(POSE)))).toBeGreaterThan(0.9999);
  });
});

describe('spherical', () => {
  it.each([
    [true, ball],
    [false, only(ball, ([x, y]) => x > 6 && y > -4)],
  ])('recovers a noiseless sphere, whole: %s', async (solid, shape) => {
    const { model } = await run(spherical, cloudOf(shape, { noise: 0, pose: POSE }), EXACT);
    expect([model.solid, ...degreesOf(model)]).toEqual([solid, 2, 2]);
    for (const point of localPoints(model)) expect(Math.abs(Math.hypot(...point) - 20)).toBeLessThan(1e-9);
    expect(errorOf(model, shape, POSE)).toBeLessThan(0.02);
  });

  it.each([
    ['a noisy sphere', ball, [2, 2]],
    ['a sphere that is out of round by the noise', starShape((x, y) => 20 + 0.06 * x * y * (1 + x)), [5, 5]],
    ['an egg', starShape((_x, _y, z) => 20 + 5 * z * z + 2 * z ** 3), [5, 2]],
  ])('tells %s', async (_, shape, degrees) => {
    const { model } = await run(spherical, cloudOf(shape, { pose: POSE }));
    expect(degreesOf(model)).toEqual(degrees);
    expect(errorOf(model, shape, POSE)).toBeLessThan(0.007);
  });

  it('fits a tilted fruit to well within the noise, G1 at its poles, seam and quarter turns', async () => {
    const probe = [
      [0, 0, 35],
      [0, 0, 37],
    ].map((point) => transformPoint(POSE, point));
    const { model, notes } = await run(spherical, cloudOf(fruit, { pose: POSE, count: 10_000 }), {
      settings: { probe },
    });
    expect(errorOf(model, fruit, POSE)).toBeLessThan(0.007);
    expect(worstKink(model.faces[0].surface)).toBeLessThan(1e-4);
    expect(notes).toEqual(['Probe 1 is inside the shape.', 'Probe 2 is outside the shape.']);
  });

  it('covers a belt and no more', async () => {
    const belt = only(fruit, ([x, y, z]) => Math.abs(z) < 0.5 * Math.hypot(x, y));
    const { model } = await run(spherical, cloudOf(belt, { pose: POSE }));
    expect(model.solid).toBe(false);
    expect(errorOf(model, belt, POSE)).toBeLessThan(0.02);
    for (const [, , z] of localPoints(model)) expect(Math.abs(z)).toBeLessThan(20);
  });

  it('closes a dome on the disk', async () => {
    const { model } = await run(spherical, cloudOf(only(raised(ball, 12), ([, , z]) => z > 1)), { floor: FLOOR });
    expect(lowestOf(model)).toBeGreaterThanOrEqual(0);
    expect(massProperties(model.faces, true).volume / ((Math.PI * 32 * 32 * 28) / 3)).toBeCloseTo(1, 1.7);
  });

  it('refuses a shape with no single radius', async () => {
    const ring = (a, b) =>
      tubeShape(0, () => 30 + 8 * Math.cos(2 * Math.PI * a))(0, b).with(2, 8 * Math.sin(2 * Math.PI * a));
    await expect(run(spherical, cloudOf(ring))).rejects.toThrow(/no single radius/);
  });

  it("joins a knob's head to its neck G1", async () => {
    const knob = (a, b) => {
      const z = 20 - 70 * a;
      // A smooth union of a ball of radius 20 and a rod of radius 8.
      const radius = Math.sqrt(40 * Math.log(Math.exp((400 - z * z) / 40) + (z < 0 ? Math.exp(1.6) : 0)));
      return [1.12 * radius * Math.cos(2 * Math.PI * b), radius * Math.sin(2 * Math.PI * b), z];
    };
    const { model } = await run(spherical, cloudOf(knob, { pose: POSE, count: 10_000 }), {
      settings: { knob: true, extent: 'whole' },
    });
    const [head, neck] = model.faces.map((face) => new SurfaceEvaluator(face.surface));
    expect([...degreesOf(model), neck.surface.degreeU, neck.surface.degreeV]).toEqual([5, 5, 3, 5]);
    for (const v of evenBreaks(23)) {
      expect(distance(head.point(1, v), neck.point(0, v))).toBeLessThan(1e-9);
      expect(distance([...head.evaluateNormal(1, v)], [...neck.evaluateNormal(0, v)])).toBeLessThan(1e-9);
    }
    expect(errorOf(model, knob, POSE)).toBeLessThan(0.012);
    expect(model.faces).toHaveLength(3);
  });
});

describe('cylindrical', () => {
  it.each([1, 0.3])('recovers %f of a noiseless cylinder', async (share) => {
    const { model } = await run(
      cylindrical,
      cloudOf((a, b) => rod(a, share * b), { noise: 0, pose: POSE }),
      EXACT,
    );
    expect(degreesOf(model)).toEqual([1, 2]);
    for (const [x, y] of localPoints(model)) expect(Math.abs(Math.hypot(x, y) - 12)).toBeLessThan(1e-9);
    expect(massProperties(model.faces, false).area / (share * 1200 * Math.PI)).toBeCloseTo(1, 2);
  });

  it.each([
    ['a noisy cylinder', rod, [1, 2]],
    ['a vase', vase, [3, 2]],
    ['a squat dish', tubeShape(20, (z) => 25 + 1.5 * z - 0.03 * z * z), [3, 2]],
    ['a squeezed vase', (a, b) => vase(a, b).map((value, k) => (k === 1 ? 0.75 * value : value)), [3, 5]],
  ])('tells %s', async (_, shape, degrees) => {
    const { model } = await run(cylindrical, cloudOf(shape, { pose: POSE, count: 6000 }));
    expect(degreesOf(model)).toEqual(degrees);
    expect(errorOf(model, shape, POSE)).toBeLessThan(0.01);
  });

  it('finds the lids of a can', async () => {
    const lid = (a, b) => tubeShape(50, () => 12 * Math.sqrt((10 * a) % 1))(Math.round(a), b);
    const can = (a, b) => (Math.abs(a - 0.5) > 0.4 ? lid(a, b) : rod((a - 0.1) / 0.8, b));
    const { model } = await run(cylindrical, cloudOf(can, { pose: POSE }));
    expect([model.solid, ...degreesOf(model)]).toEqual([true, 1, 2]);
    expect(massProperties(model.faces, true).volume / (7200 * Math.PI)).toBeCloseTo(1, 3);
  });

  it('stands a wall on the disk', async () => {
    const { model } = await run(cylindrical, cloudOf(raised(rod, 1)), { floor: FLOOR });
    expect(model.solid).toBe(true);
    expect(Math.abs(lowestOf(model))).toBeLessThan(1e-3);
  });

  it.each([
    [2, 0.6, () => 15],
    [5, 1, (_, angle) => 15 + 2 * Math.cos(3 * angle)],
    [5, 0.6, (_, angle) => 15 + Math.cos(3 * angle)],
  ])('fits a plane curve of degree %i over %f of a turn', async (degree, share, radiusAt) => {
    const cloud = cloudOf((a, b) => tubeShape(0, radiusAt)(a, share * b), { pose: POSE, count: 600 });
    const { model, distances } = await run(cylindrical, cloud);
    expect(model.curves[0].degree).toBe(degree);
    expect(rms(distances)).toBeLessThan(0.031);
    expect(errorOf(model, (a, b) => tubeShape(0, radiusAt)(a, share * (0.01 + 0.98 * b)), POSE)).toBeLessThan(0.006);
  });
});
