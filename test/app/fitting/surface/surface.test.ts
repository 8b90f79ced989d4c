import { describe, expect, it } from 'vitest';
import { fitCloud } from '../../../../app/fitting/fit-cloud.ts';
import { refineSurface } from '../../../../app/fitting/surface/refine-surface.ts';
import { distance, vec3At } from '../../../../app/geometry/vec3.ts';
import { SurfaceEvaluator } from '../../../../app/nurbs/evaluate-surface.ts';
import { arcCurve, revolvedSurface } from '../../../../app/nurbs/primitives.ts';
import { signedDistances } from '../../../../app/nurbs/signed-distance.ts';
import { quietContext } from '../../../../app/parallel/job.ts';
import { apple, BANANA_VOLUME, banana, errorFrom, fitPoints, ofBall, pointsOn, posed, waves } from './shapes.ts';

const { sin, cos, exp, hypot, PI } = Math;
const method = 'surface';

describe('open patches', () => {
  it('are refined to below the noise and trimmed to the data, holes included', async () => {
    const shape = posed((s, t) => (hypot(60 * s - 35, 40 * t - 20) > 8 && s + t > 0.4 ? waves(s, t) : undefined));
    const previews = [];
    const { model, report } = await fitPoints(
      pointsOn(shape, 12_000, 0.03),
      { method },
      { ...quietContext(), preview: (model) => previews.push(model) },
    );
    expect(report).toMatchObject({ solid: false, toleranceMet: true });
    expect(model.faces.map((face) => face.loops.length)).toEqual([2]);
    expect(errorFrom(model, (s, t) => shape(0.05 + 0.3 * s, 0.5 + 0.4 * t))).toBeLessThan(0.012);
    expect(Math.abs(signedDistances(model.faces, posed(waves)(35 / 60, 0.5))[0])).toBeGreaterThan(7);
    expect(previews.at(-1).faces[0].surface.countU).toBeGreaterThan(previews[0].faces[0].surface.countU);
  });

  it('need not be height fields, and face their convex side', async () => {
    const scroll = (s, t) => [(15 + 5 * s) * cos(4.4 * s), (15 + 5 * s) * sin(4.4 * s), 30 * t];
    const { model } = await fitPoints(pointsOn(scroll, 4000, 0.02), { method, settings: { shape: 'open' } });
    expect(errorFrom(model, (s, t) => scroll(0.05 + 0.9 * s, 0.05 + 0.9 * t))).toBeLessThan(0.012);
    expect(signedDistances(model.faces, [1.1 * scroll(0.5, 0)[0], 1.1 * scroll(0.5, 0)[1], 15])[0]).toBeCloseTo(
      1.75,
      1,
    );
  });

  it('keep apart two strips that lie side by side at different depths', async () => {
    const strip = (y, depth) => (s, t) => [600 * s, y + 9 * sin(2.2 * t - 1.1), depth(s) + 9 * cos(2.2 * t - 1.1)];
    const [bent, straight] = [strip(0, (s) => 700 * (s - 0.4) ** 2), strip(22, (s) => 50 * s - 90)];
    const both = posed((s, t) => (t < 0.6 ? bent(s, t / 0.6) : straight(0.5 + 0.5 * s, (t - 0.6) / 0.4)));
    const { report } = await fitPoints(pointsOn(both, 12_000, 0.03), { method });
    expect(report.deviation.rms).toBeLessThan(0.1);
  });

  it('stay steady with more control points than data', async () => {
    const { model, report } = await fitPoints(pointsOn(waves, 1000, 0.02), {
      method,
      control: [50, 40],
      settings: { untrimmed: true },
    });
    expect(report.controlPoints).toBe(2000);
    expect(errorFrom(model, (s, t) => waves(0.05 + 0.9 * s, 0.05 + 0.9 * t))).toBeLessThan(0.05);
  });

  it('start from picked boundaries, and leave out what is beyond them', async () => {
    const boundaries = [
      [0.2, 0.2],
      [0.5, 0.15],
      [0.8, 0.2],
      [0.8, 0.5],
      [0.8, 0.8],
      [0.5, 0.8],
      [0.2, 0.8],
      [0.2, 0.5],
    ].map(([s, t]) => posed(waves)(s, t));
    const positions = pointsOn(posed(waves), 6000, 0.02);
    const { report } = await fitPoints(positions, { method, settings: { boundaries } });
    expect(report.toleranceMet).toBe(true);
    expect(report.measurements.area / (36 * 25.3)).toBeCloseTo(1, 1);
    await expect(fitPoints(positions, { method, settings: { boundaries: boundaries.slice(3) } })).rejects.toThrow(
      /four boundaries/,
    );
  });

  it('follow the points that have the confidence', async () => {
    const positions = pointsOn((s, t) => [30 * s, 30 * t, 0], 2000).map((x, k) => (k % 6 === 2 ? 0.1 : x));
    const confidence = Float32Array.from({ length: 2000 }, (_, i) => (i % 2 ? 1 : 0.01));
    const { distances } = await fitCloud(
      { positions, confidence },
      { method, control: [4, 4], settings: { untrimmed: true } },
      quietContext(),
    );
    expect(Math.abs(distances[1])).toBeLessThan(0.005);
    expect(Math.abs(distances[0])).toBeGreaterThan(0.095);
  });

  it('update an existing model where there are new points, and only there', async () => {
    const request = { method, toleranceMm: 0.01, settings: { untrimmed: true } };
    const base = (await fitPoints(pointsOn(posed(waves), 4000), request)).model;
    const dented = posed((s, t) =>
      waves(s, t).map((x, axis) => x - (axis === 2 ? exp(-(hypot(s - 0.25, t - 0.5) ** 2) / 0.006) : 0)),
    );
    const { model } = await fitPoints(
      pointsOn((s, t) => dented(0.5 * s, t), 4000),
      { ...request, base },
    );
    expect(errorFrom(model, (s, t) => dented(0.1 + 0.3 * s, 0.3 + 0.4 * t))).toBeLessThan(0.01);
    expect(errorFrom(model, (s, t) => dented(0.7 + 0.3 * s, t))).toBeLessThan(0.015);
  });
});

describe('solids', () => {
  it('follow a banana, with a smooth seam and smooth poles', async () => {
    const { model, report } = await fitPoints(pointsOn(posed(banana), 10_000, 0.03), { method });
    expect(report.quality.grade).toBe('good');
    expect(report.measurements.volume / BANANA_VOLUME).toBeCloseTo(1, 2);
    expect(errorFrom(model, posed(banana))).toBeLessThan(0.015);
    const evaluator = new SurfaceEvaluator(model.faces[0].surface);
    const normal = (u, v) => vec3At(evaluator.evaluateNormal(u, v), 0);
    for (const t of [0.13, 0.4, 0.77]) {
      expect(distance(evaluator.point(t, 0), evaluator.point(t, 1))).toBeLessThan(1e-9);
      expect(distance(normal(t, 0), normal(t, 1))).toBeLessThan(1e-8);
      for (const pole of [0, 1]) expect(distance(normal(pole, t), normal(pole, 0))).toBeLessThan(1e-3);
    }
  });

  it('enter a stem well, and close an unseen underside on the floor', async () => {
    const seen = (s, t) => apple(0.3 + 0.7 * s, t);
    const { model, report } = await fitPoints(pointsOn(seen, 12_000, 0.03), {
      method,
      floor: { normal: [0, 0, 1], distance: -27 },
    });
    const volume = (4 / 3) * PI * 30 * 28 * 27 - 14 * PI * 0.06 * 30 * 28 * 0.97;
    expect(Math.abs(report.measurements.volume / volume - 1)).toBeLessThan(0.01);
    expect(errorFrom(model, (s, t) => apple(1 - 0.03 * s, t))).toBeLessThan(0.06);
    expect(Math.min(...model.faces[0].surface.points.filter((_, k) => k % 3 === 2))).toBeGreaterThan(-27 - 1e-9);
    expect(report.notes.join(' ')).toMatch(/inferred/);
  });

  it('follow a limb that branches off', async () => {
    const limbed = ofBall((x, y, z) => [
      18 * x + (x > 0 ? 30 * x * exp(-(((y * y + 4 * z * z) / 0.25) ** 2)) : 0),
      18 * y,
      55 * z,
    ]);
    const withLimb = (s, t) => (s < 0.75 ? limbed(s / 0.75, t) : limbed(0.35 + 1.2 * (s - 0.75), 0.2 * t - 0.1));
    const { report } = await fitPoints(pointsOn(withLimb, 15_000, 0.03), { method, toleranceMm: 0.15 });
    expect(report.quality).toMatchObject({ grade: 'good', advice: [] });
  });

  it("are refined from another method's rational surface", async () => {
    const sphere = revolvedSurface(arcCurve([0, 0], 20, -PI / 2, PI));
    const lumpy = ofBall((x, y, z) => [x, y, z].map((value) => value * (20 + 2 * x * y + sin(3 * z))));
    const input = {
      cloud: { positions: pointsOn(lumpy, 5000, 0.02) },
      noiseMm: 0.02,
      toleranceMm: 0.026,
      settings: {},
    };
    const { model } = await refineSurface(sphere, input, quietContext());
    expect(model.solid).toBe(true);
    expect(errorFrom(model, lumpy)).toBeLessThan(0.012);
    expect(signedDistances(model.faces, [0, 0, 30])[0]).toBeGreaterThan(9);
  });
});
