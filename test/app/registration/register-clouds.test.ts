import { describe, expect, test } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { filterPoints, joinClouds, transformCloud } from '../../../app/geometry/cloud.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { compose, IDENTITY, rotationFromVector, transformPoint } from '../../../app/geometry/rigid.ts';
import { addScaled, dot, normalise, scale } from '../../../app/geometry/vec3.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { alignByIcp } from '../../../app/registration/icp.ts';
import { poseDistance } from '../../../app/registration/motion.ts';
import { registerClouds } from '../../../app/registration/register-clouds.ts';

const potato = ([x, y, z]) => 30 + 5 * x * y + 4 * Math.sin(4 * z + 1) * x + 2 * Math.sin(5 * y + 2 * x);
const urn = ([, , z]) => 30 + 6 * z * z + 4 * Math.sin(4 * z);
const ball = () => 30;
const blotches = ([x, y, z]) =>
  128 + 40 * Math.sin(7 * x + 3 * y) * Math.cos(6 * z - x) + 40 * Math.sin(5 * y + 4 * z * x + 1);

/** The side of a star-shaped body that faces `towards`. */
function view(radiusAt, towards, seed, { least = -0.3, paint = undefined, centre = [0, 0, 0], count = 8000 } = {}) {
  const random = seededRandom(seed);
  const [positions, colours] = [[], []];
  while (positions.length < 3 * count) {
    const direction = normalise([random.gaussian(), random.gaussian(), random.gaussian()]);
    if (dot(direction, normalise(towards)) < least) continue;
    positions.push(...addScaled(centre, direction, radiusAt(direction) + 0.04 * random.gaussian()));
    if (paint) colours.push(160, paint(direction), 60);
  }
  return { positions: Float64Array.from(positions), colours: paint && Uint8Array.from(colours) };
}

function randomPose(seed) {
  const { gaussian } = seededRandom(seed);
  return {
    rotation: rotationFromVector([2 * gaussian(), 2 * gaussian(), 2 * gaussian()]),
    translation: [200 * gaussian(), 200 * gaussian(), 90],
  };
}

/** Scatters all but the first, registers them, and gives how far each ends from where it was. */
function register(clouds, optionsFor = (_poses) => ({})) {
  const planted = clouds.map((_, i) => (i === 0 ? IDENTITY : randomPose(7 * i)));
  const inputs = clouds.map((cloud, i) => ({ name: `view ${i}`, cloud: transformCloud(planted[i], cloud) }));
  const result = registerClouds(inputs, optionsFor(planted), quietContext());
  const misses = result.poses.map((pose, i) =>
    poseDistance(compose(pose, planted[i]), IDENTITY, { centre: [0, 0, 0], radius: 30 }),
  );
  return { ...result, miss: Math.max(...misses) };
}

test('ICP finds a planted motion among strays', () => {
  const planted = { rotation: rotationFromVector([0.1, -0.2, 0.15]), translation: [3, -2, 1] };
  const strays = view(() => 38, [0, 0, 1], 3, { count: 400 });
  const moving = transformCloud(planted, joinClouds([view(potato, [1, 0, 1], 2), strays]));
  const { fixedFromMoving, residualMm } = alignByIcp(moving.positions, view(potato, [0, 0, 1], 1).positions);
  expect(poseDistance(compose(fixedFromMoving, planted), IDENTITY, { centre: [0, 0, 0], radius: 30 })).toBeLessThan(
    0.05,
  );
  expect(residualMm).toBeLessThan(0.2);
});

describe('with no initial pose', () => {
  test('a ring of views closes, though the second shares nothing with the first', () => {
    const sides = [
      [1, 0, 0],
      [-1, 0, 0],
      [0, 1, 0.2],
      [0, -1, 0.2],
    ];
    const { miss, quality, merged } = register(sides.map((side, i) => view(potato, side, i + 1, { least: 0 })));
    expect(miss).toBeLessThan(0.1);
    expect(quality.grade).toBe('good');
    expect(merged.positions).toHaveLength(4 * 3 * 8000);
  });

  test('two different objects are graded poor', () => {
    const { quality } = register([view(potato, [0, 0, 1], 1), view(urn, [0, 1, 0], 2)]);
    expect(quality.grade).toBe('poor');
    expect(quality.advice[0]).toContain('probably misplaced');
  });

  test.each([
    ['a body of revolution', urn],
    ['a ball', ball],
  ])('%s leaves the pose open, and that is said', (_name, shape) => {
    const { quality, links } = register([
      view(shape, [0, 0, 1], 1, { least: -0.8 }),
      view(shape, [1, 0, 0], 2, { least: -0.6 }),
    ]);
    expect(links[0].ambiguous).toBe(true);
    expect(quality.grade).toBe('fair');
    expect(quality.advice[0]).toContain('symmetric');
  });

  test.each([
    ['a body of revolution', urn],
    ['a ball', ball],
  ])('colour settles %s', (_name, shape) => {
    const options = { least: -0.6, paint: blotches };
    const { miss, links, quality } = register([view(shape, [0, 0, 1], 1, options), view(shape, [1, 0, 0], 2, options)]);
    expect(links[0].byColour).toBe(true);
    expect(miss).toBeLessThan(0.2);
    expect(quality.grade).toBe('good');
  });
});

test('three roughly picked pairs are enough', () => {
  const places = [
    [1, 0, 1],
    [0, 1, 1],
    [1, -1, 0.5],
  ].map((place) => scale(normalise(place), potato(normalise(place))));
  const points = (poses) => ({
    points: poses.map((pose, i) => places.map((place, k) => transformPoint(pose, addScaled(place, [1, k - 1, 0], i)))),
  });
  expect(register([view(potato, [0, 0, 1], 1), view(potato, [1, 0, 0], 2)], points).miss).toBeLessThan(0.05);
  const inLine = () => ({
    points: [0, 1].map(() => [
      [0, 0, 0],
      [1, 1, 1],
      [2, 2, 2],
    ]),
  });
  expect(() => register([view(potato, [0, 0, 1], 1), view(potato, [1, 0, 0], 2)], inLine)).toThrow('not in a line');
});

test('reference spheres place a ball, which has no pose of its own', () => {
  const centres = [
    [45, 0, 0],
    [0, 52, 5],
    [-40, -25, 10],
    [10, -48, -8],
  ];
  const scene = (towards, seed) =>
    joinClouds([
      view(ball, towards, seed),
      ...centres.map((centre, i) => view(() => 6, towards, seed + 10 * i + 10, { centre, count: 600, least: 0 })),
    ]);
  const clouds = [scene([0, 0, 1], 1), scene([1, 0, -0.3], 2)];
  const { miss, links } = register(clouds, () => ({ sphereDiameter: 12 }));
  expect(links[0].spheres).toBe(4);
  expect(miss).toBeLessThan(0.05);
  expect(() => register(clouds, () => ({ sphereDiameter: 20 }))).toThrow('view 0 shows 0 spheres of 20 mm');
});

test('too few points and mixed units are refused', () => {
  const whole = view(potato, [0, 0, 1], 1);
  expect(() => register([whole, filterPoints(whole, (i) => i < 20)])).toThrow(InputError);
  expect(() => register([whole, { positions: whole.positions.map((value) => value / 1000) }])).toThrow('same unit');
});
