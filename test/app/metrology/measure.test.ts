import { describe, expect, it } from 'vitest';
import { filterPoints } from '../../../app/geometry/cloud.ts';
import { Coverage } from '../../../app/metrology/coverage.ts';
import { massProperties } from '../../../app/metrology/mass-properties.ts';
import { measureModel } from '../../../app/metrology/measure.ts';
import { meshModel } from '../../../app/metrology/model-mesh.ts';
import { measurementRows } from '../../../app/metrology/readout.ts';
import { measureSection } from '../../../app/metrology/section.ts';
import { loopsOf } from '../../../app/nurbs/borders.ts';
import { reverseCurve } from '../../../app/nurbs/edit-curve.ts';
import { ball, ballPoints, ellipsoid, placed, plate, ring, sheet } from '../../support/exact-models.ts';

describe('integrals over the NURBS', () => {
  it.each(Object.entries({ ball: ball(), ring: ring(), plate: plate() }))(
    'give the area and volume of a %s',
    (_, { model, area, volume }) => {
      const found = massProperties(placed(model, [4e8, 5e9, 100]).faces, true);
      expect(found.area / area).toBeCloseTo(1, 6);
      expect(found.volume / volume).toBeCloseTo(1, 6);
    },
  );

  it('find the centroid of a plate with a bore', () => {
    const { centroid } = massProperties(plate().model.faces, true);
    const bore = 64 * Math.PI;
    expect(centroid).toEqual([(-10 * bore) / (2400 - bore), 0, 5].map((value) => expect.closeTo(value, 9)));
  });

  it.each([12, 130])('add a trimmed face and its offcuts up to the whole sheet of %i rows', (count) => {
    const [whole] = sheet(count).model.faces;
    const [trimmed] = sheet(count, true).model.faces;
    const [outer, hole] = trimmed.loops.map(([curve]) => [reverseCurve(curve)]);
    const pieces = [trimmed, { ...whole, loops: [hole] }, { ...whole, loops: [...loopsOf(whole), outer] }];
    expect(massProperties(pieces, false).area / massProperties([whole], false).area).toBeCloseTo(1, 6);
  });
});

describe('measureModel', () => {
  it('reads an ellipsoid in any pose as calipers and a tape would', () => {
    const found = measureModel(placed(ellipsoid([30, 20, 15]).model, [100, -40, 7]));
    const tape = Math.PI * (3 * 35 - Math.sqrt(75 * 65));
    const expected = { length: 60, width: 40, thickness: 30, largestDiameter: 60, smallestDiameter: 30, girth: tape };
    for (const [key, value] of Object.entries(expected)) expect(Math.abs(found[key] - value), key).toBeLessThan(0.02);
    expect(found.centroid).toEqual([100, -40, 7].map((value) => expect.closeTo(value, 6)));
  });

  it('takes the girth of a flat fruit round its equator', () => {
    expect(measureModel(ellipsoid([30, 30, 20]).model).girth).toBeCloseTo(60 * Math.PI, 1);
  });

  it('finds the diagonal and the thickness of a plate', () => {
    const found = measureModel(placed(plate().model, [0, 0, 0]));
    expect(found.largestDiameter).toBeCloseTo(Math.hypot(60, 40, 10), 6);
    expect(found.smallestDiameter).toBeCloseTo(10, 6);
  });

  it('gives an open surface no volume, girth or sphericity', () => {
    const found = measureModel(sheet().model);
    expect([found.volume, found.girth, found.sphericity]).toEqual([0, undefined, undefined]);
    expect(measurementRows(found, 'mm', 1).map(({ label }) => label)).not.toContain('Mass');
  });

  it('tells the measured surface from the inferred', () => {
    const { model } = ball(20);
    const all = ballPoints(30_000, 20);
    const seen = filterPoints({ positions: all }, (i) => all[3 * i + 2] > -10).positions;
    expect(measureModel(model, all).measuredShare).toBeGreaterThan(0.999);
    expect(Math.abs(measureModel(model, seen).measuredShare - 0.75)).toBeLessThan(0.012);
    const mesh = meshModel(model, 0.02);
    const wrong = new Coverage(mesh, seen).inferredAt(mesh.positions).filter((flag, i) => {
      const z = mesh.positions[3 * i + 2];
      return Math.abs(z + 10) > 1.5 && flag !== Number(z < -10);
    });
    expect(wrong).toHaveLength(0);
  });

  it('shows millimetres or inches, and the mass from a density', () => {
    const found = measureModel(ball(25.4).model);
    const shown = (unit) =>
      Object.fromEntries(measurementRows(found, unit, 0.5).map(({ label, value }) => [label, value]));
    expect(shown('mm')).toMatchObject({ Volume: '68,642 mm³', Mass: '34.321 g', Sphericity: '1.000' });
    expect(shown('in')).toMatchObject({ Volume: '4.1888 in³', Mass: '1.2106 oz', 'Largest diameter': '2.000 in' });
  });
});

describe('measureSection', () => {
  const level = (distance) => ({ normal: [0, 0, 1], distance });

  it('counts a hole in the area and perimeter but not in the girth', () => {
    const found = measureSection(meshModel(plate().model, 0.0005), level(4));
    expect(found.area).toBeCloseTo(2400 - 64 * Math.PI, 1);
    expect(found.perimeter).toBeCloseTo(200 + 16 * Math.PI, 2);
    expect([found.girth, found.length, found.width]).toEqual(
      [200, Math.hypot(60, 40), 40].map((value) => expect.closeTo(value, 6)),
    );
  });

  it('gives zeros off the model, and no area for an open cut', () => {
    expect(measureSection(meshModel(plate().model), level(11))).toMatchObject({
      area: 0,
      girth: 0,
      length: 0,
      width: 0,
    });
    const open = measureSection(meshModel(sheet().model, 0.05), { normal: [1, 0, 0], distance: 20 });
    expect(open.area).toBe(0);
    expect(open.perimeter).toBeGreaterThan(40);
  });
});
