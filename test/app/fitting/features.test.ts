import { beforeAll, expect, test } from 'vitest';
import { changeNumber, ownersOf, withCylinder } from '../../../app/fitting/features/edit-tree.ts';
import { numbersOf } from '../../../app/fitting/features/feature-numbers.ts';
import { features } from '../../../app/fitting/features/features.ts';
import { transformPoint } from '../../../app/geometry/rigid.ts';
import { massProperties } from '../../../app/metrology/mass-properties.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { solidKernel } from '../../../main/cad/export-model.ts';
import { stepOfModel } from '../../../native-bridge/occt/models.ts';
import {
  alongX,
  disc,
  errorOf,
  extruded,
  inputOf,
  polygon,
  rectangle,
  revolved,
  scanOf,
  union,
  without,
} from '../../support/parts.ts';

const context = { ...quietContext(), solids: solidKernel };
const volumeOf = async (tree) => massProperties(await solidKernel.combine(tree), true).volume;
const numberOf = (feature, key) => numbersOf(feature).find((number) => number.key === key)?.value;

const PLATE = 44 * 44 - (4 - Math.PI) * 36;
const CONE = (Math.PI / 3) * (12 * 12 + 12 * 9 + 9 * 9);
const FLANGE = without(
  union(
    extruded(rectangle(44, 44, 6), 0, 6),
    revolved(
      polygon([
        [-3, 6],
        [12, 6],
        [9, 20],
        [-3, 20],
      ]),
    ),
    extruded(disc(11), 3, 7),
  ),
  extruded(disc(5), -9, 30),
  ...[
    [-15, -15],
    [15, 15],
  ].map(([x, y]) => extruded(disc(3, x, y), -9, 30)),
);
const flangeVolume = ({ plate = 6, cone = 14, bore = 5, bolt = 3 } = {}) =>
  plate * (PLATE - 2 * Math.PI * bolt ** 2) + cone * CONE - Math.PI * bore ** 2 * (plate + cone);

const scan = scanOf(FLANGE, { count: 20_000, seed: 4 });
let [model, tree, plate, cone, bore, bolts] = [];

beforeAll(async () => {
  ({ model } = await features.fit(inputOf(scan.cloud), context));
  tree = model.features;
  [plate, cone] = tree;
  [bore, bolts] = [10, 6].map((size) => tree.find((feature) => Math.abs(numberOf(feature, 'diameter') - size) < 0.05));
});

test('a flange is a plate, a cone, a bore and a pattern of holes', async () => {
  expect(tree.map(({ kind, operation }) => `${operation} ${kind}`)).toEqual([
    'add extrude',
    'add revolve',
    'cut extrude',
    'cut extrude',
  ]);
  expect(bolts.profile).toHaveLength(2);
  expect(errorOf(model, scan.truth)).toBeLessThan(0.006);
  expect(massProperties(model.faces, true).volume / flangeVolume()).toBeCloseTo(1, 3);
});

test('its STEP holds planes, cylinders and a cone', async () => {
  const step = new TextDecoder().decode(await stepOfModel(model, 'flange'));
  const count = (entity) => step.split(`= ${entity}(`).length - 1;
  expect(['MANIFOLD_SOLID_BREP', 'PLANE', 'CYLINDRICAL_SURFACE', 'CONICAL_SURFACE'].map(count)).toEqual([1, 7, 7, 1]);
  expect(step).not.toContain('B_SPLINE_SURFACE');
});

test('each point belongs to the feature whose face it lies on', () => {
  const places = [
    [18, 0, 6],
    [10.5, 0, 13],
    [5, 0, 3],
    [0, 0, 40],
  ].flatMap((point) => transformPoint(scan.pose, point));
  expect([...ownersOf(tree, Float64Array.from(places), 0.1)]).toEqual([0, 1, tree.indexOf(bore), -1]);
});

test('a thicker plate or a taller cone keeps the holes through it', async () => {
  expect((await volumeOf(changeNumber(tree, plate.id, 'height', 9))) / flangeVolume({ plate: 9 })).toBeCloseTo(1, 3);
  expect((await volumeOf(changeNumber(tree, cone.id, 'height', 20))) / flangeVolume({ cone: 20 })).toBeCloseTo(1, 3);
});

test('diameters and angles change the solid, and impossible ones are refused', async () => {
  expect((await volumeOf(changeNumber(tree, bolts.id, 'diameter', 4))) / flangeVolume({ bolt: 2 })).toBeCloseTo(1, 3);
  const halved = flangeVolume() - 7 * (CONE - 25 * Math.PI);
  expect((await volumeOf(changeNumber(tree, cone.id, 'angle', 180))) / halved).toBeCloseTo(1, 3);
  expect(() => changeNumber(tree, bolts.id, 'diameter', 50)).toThrow('run into each other');
  expect(() => changeNumber(tree, plate.id, 'height', 0)).toThrow('above 0');
  await expect(volumeOf(changeNumber(tree, bore.id, 'diameter', 200))).rejects.toThrow('no material');
  await expect(volumeOf([bore])).rejects.toThrow('must add');
});

test('a hole drilled at a point goes through the wall', async () => {
  const drilled = withCylinder(tree, 'cut', transformPoint(scan.pose, [15, -15, 6.02]));
  const removed = (await volumeOf(tree)) - (await volumeOf(drilled));
  expect(removed / (6 * Math.PI * (numberOf(drilled.at(-1), 'diameter') / 2) ** 2)).toBeCloseTo(1, 2);
});

test('a dropped feature is missed, and found again', async () => {
  const base = { faces: [], solid: true, features: tree.filter((feature) => feature !== bore) };
  const kept = await features.fit(inputOf(scan.cloud, { base, settings: { find: 0 } }), context);
  expect(kept.notes.join(' ')).toContain('not truly');
  const grown = await features.fit(inputOf(scan.cloud, { base, settings: { find: 1 } }), context);
  expect(numberOf(grown.model.features.at(-1), 'diameter')).toBeCloseTo(10, 1);
});

test('a block from the turntable gets its pocket and its cross hole', async () => {
  const block = without(
    extruded(rectangle(36, 26), 0, 18),
    extruded(rectangle(18, 12, 3), 12, 30),
    alongX(extruded(disc(3, 0, 6), -30, 30)),
  );
  const { cloud, truth } = scanOf(block, { count: 15_000, posed: false, keep: ([, , z]) => z > 0.5 });
  const fitted = await features.fit(inputOf(cloud, { floor: { normal: [0, 0, 1], distance: 0 } }), context);
  expect(fitted.model.features.map(({ operation }) => operation)).toEqual(['add', 'cut', 'cut']);
  expect(errorOf(fitted.model, truth)).toBeLessThan(0.008);
});
