import { describe, expect, test } from 'vitest';
import { extrude } from '../../../app/fitting/extrude/extrude.ts';
import { featureSchema } from '../../../app/fitting/features/feature-schema.ts';
import { suitablePartMethods } from '../../../app/fitting/features/suitability.ts';
import { revolve } from '../../../app/fitting/revolve/revolve.ts';
import { sweep } from '../../../app/fitting/sweep/sweep.ts';
import { transformPoint } from '../../../app/geometry/rigid.ts';
import { massProperties } from '../../../app/metrology/mass-properties.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { buildFeatureSolid } from '../../../native-bridge/occt/feature-solid.ts';
import { withOcct } from '../../../native-bridge/occt/session.ts';
import { facesOf } from '../../../native-bridge/occt/to-faces.ts';
import {
  bent,
  disc,
  errorOf,
  extruded,
  inputOf,
  polygon,
  rectangle,
  revolved,
  scanOf,
  without,
} from '../../support/parts.ts';

const FLOOR = { normal: [0, 0, 1], distance: 0 };
const FROM_ABOVE = { posed: false, keep: ([, , z], normal) => z > 0.8 && normal[2] > -0.4 };
const PLATE = without(rectangle(40, 28, 5), disc(5, -8, 0));
const PLATE_AREA = 40 * 28 - (4 - Math.PI) * 25 - Math.PI * 25;

async function fitted(method, part, scan = {}, input = {}) {
  const { cloud, truth, pose } = scanOf(part, { count: 8000, ...scan });
  const { model, notes } = await method.fit(
    inputOf(cloud, typeof input === 'function' ? input(pose) : input),
    quietContext(),
  );
  const [feature] = model.features;
  expect(featureSchema.safeParse(feature).error).toBeUndefined();
  const { volume } = massProperties(model.faces, model.solid);
  return { model, feature, volume, notes: notes.join(' '), error: () => errorOf(model, truth) };
}

/** OpenCASCADE builds the feature on its own, checks it, and must arrive at the same solid. */
async function expectValidSolid({ model, volume }) {
  const faces = await withOcct((occt) => facesOf(occt, buildFeatureSolid(occt, model.features)));
  expect(massProperties(faces, true).volume / volume).toBeCloseTo(1, 3);
}

describe('extrude', () => {
  test('finds the direction, the hole, both ends and the draft', async () => {
    const result = await fitted(extrude, extruded(PLATE, 0, 12, 3));
    expect(result.feature).toMatchObject({ height: expect.closeTo(12, 1), topScale: 1 });
    expect(Math.abs(result.feature.draft)).toBeCloseTo(3, 1);
    expect(result.notes).toContain('4 lines, 4 arcs and 1 circle, with 1 hole');
    expect(result.error()).toBeLessThan(0.006);
    await expectValidSolid(result);
  });

  test('finds a profile that is scaled along the way', async () => {
    const tapered = (x, y, z) => Math.max((1 - z / 100) * PLATE(x / (1 - z / 100), y / (1 - z / 100)), -z, z - 15);
    const result = await fitted(extrude, tapered, { seed: 2 });
    expect(Math.min(result.feature.topScale, 1 / result.feature.topScale)).toBeCloseTo(0.85, 2);
    expect(result.error()).toBeLessThan(0.006);
    await expectValidSolid(result);
  });

  test('ends on the floor when the underside is unseen', async () => {
    const result = await fitted(extrude, extruded(PLATE, 0, 9), FROM_ABOVE, { floor: FLOOR });
    expect(result.feature.draft).toBe(0);
    expect(result.volume / (9 * PLATE_AREA)).toBeCloseTo(1, 2);
    expect(result.notes).toContain('inferred');
  });

  test('takes the direction from a picked box axis or plane', async () => {
    const box = extruded(rectangle(40, 24), 0, 10);
    const corners = [
      [0, 12, 0],
      [9, 12, 0],
      [0, 12.3, 9],
    ];
    const byBox = await fitted(extrude, box, { count: 4000 }, { settings: { box: 'long' } });
    const byPlane = await fitted(extrude, box, { count: 4000 }, (pose) => ({
      settings: { plane: corners.map((point) => transformPoint(pose, point)) },
    }));
    expect([byBox.feature.height, byPlane.feature.height]).toEqual([expect.closeTo(40, 1), expect.closeTo(24, 1)]);
    const inLine = {
      settings: {
        plane: [
          [0, 0, 0],
          [1, 1, 1],
          [2, 2, 2],
        ],
      },
    };
    await expect(fitted(extrude, box, { count: 100 }, inLine)).rejects.toThrow('lie in one line');
  });
});

describe('revolve', () => {
  const wavy = (r, z) => 0.9 * (r - 20 - 5 * Math.sin(z / 9));

  test('restores the whole from a piece, and says what it inferred', async () => {
    const keep = ([x, y, z]) => Math.abs(z) < 22 && Math.abs(Math.atan2(y, x)) < Math.PI / 4;
    const result = await fitted(revolve, revolved(wavy), { keep });
    expect(result.feature).toMatchObject({ angle: 360, measuredAngle: expect.closeTo(90, -0.5) });
    expect(result.model.solid).toBe(false);
    expect(result.notes).toMatch(/other 2\d\d° are inferred/);
    expect(result.error()).toBeLessThan(0.03);
  });

  test('keeps both sides of a thin wall, and leaves no pinhole at the axis', async () => {
    const cup = polygon([
      [-3, -15],
      [16, -15],
      [19, 15],
      [18, 15],
      [15.1, -14],
      [-3, -14],
    ]);
    const result = await fitted(revolve, revolved(cup), { count: 12_000 });
    expect(result.notes).toContain('of 5 lines');
    expect(result.error()).toBeLessThan(0.005);
    await expectValidSolid(result);
  });

  test('centres a washer, although few of its points tell where the axis is', async () => {
    const result = await fitted(revolve, revolved(rectangle(15, 2, 0, 18, 0)), { count: 15_000 });
    expect(result.notes).toContain('of 4 lines');
    expect(result.error()).toBeLessThan(0.005);
  });

  test('closes a vase that stood on the disk', async () => {
    const keep = ([, , z]) => z > 1 && z < 30;
    const result = await fitted(revolve, revolved(wavy), { posed: false, keep }, { floor: FLOOR });
    const slices = Array.from({ length: 300 }, (_, i) => 0.1 * Math.PI * (20 + 5 * Math.sin((i + 0.5) / 90)) ** 2);
    expect(result.volume / slices.reduce((a, b) => a + b)).toBeCloseTo(1, 2);
    await expectValidSolid(result);
  });
});

describe('sweep', () => {
  test('finds the plane, the path and the ends of a bent bar', async () => {
    const result = await fitted(sweep, bent(rectangle(6, 9, 1), 15, 20), { count: 12_000 });
    expect(result.volume / ((54 - 4 + Math.PI) * (15 * Math.PI + 40))).toBeCloseTo(1, 2);
    expect(result.error()).toBeLessThan(0.008);
    await expectValidSolid(result);
  });

  test('follows a closed path, and completes a round profile seen from above', async () => {
    const gasket = (x, y, z) => disc(3, 0, 3)(rectangle(46, 34, 12)(x, y), z);
    const result = await fitted(sweep, gasket, FROM_ABOVE, { floor: FLOOR });
    expect([result.feature.path.closed, result.model.solid]).toEqual([true, true]);
    expect(result.error()).toBeLessThan(0.015);
  });
});

describe('a cloud that is no sweep', () => {
  const lump = (x, y, z) =>
    0.6 * (Math.hypot(x / 1.4, y, 1.2 * z) - 18 - 3 * Math.sin(x / 6) * Math.cos(y / 5 + z / 7));

  test.each([extrude, revolve, sweep])('gets a valid shape and the truth about it from $id', async (method) => {
    const result = await fitted(method, lump, { count: 3000 });
    expect(result.notes).toMatch(/not truly .* deviation is about \d+\.\d+ mm/);
    await withOcct((occt) => buildFeatureSolid(occt, result.model.features) && undefined);
  });

  test('is not offered to auto, as a plate is', () => {
    const suitable = (part) => suitablePartMethods(inputOf(scanOf(part, { count: 6000 }).cloud));
    expect(suitable(lump)).toEqual([]);
    expect(suitable(extruded(PLATE, 0, 12))).toContain('extrude');
  });
});
