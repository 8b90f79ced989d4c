import { describe, expect, test } from 'vitest';
import { quinticBlends } from '../../../../app/fitting/coons/hermite.ts';
import { curvatureBreaks, fitRemeasuredLine } from '../../../../app/fitting/coons/line-curve.ts';
import { Network, USUAL_PLAN } from '../../../../app/fitting/coons/network.ts';
import { remeasure } from '../../../../app/fitting/coons/remeasure.ts';
import { fitCloud } from '../../../../app/fitting/fit-cloud.ts';
import { seededRandom } from '../../../../app/geometry/random.ts';
import { rotationFromVector, transformPositions } from '../../../../app/geometry/rigid.ts';
import { rms } from '../../../../app/geometry/statistics.ts';
import { normalise, scale } from '../../../../app/geometry/vec3.ts';
import { CurveEvaluator } from '../../../../app/nurbs/evaluate-curve.ts';
import { SurfaceEvaluator } from '../../../../app/nurbs/evaluate-surface.ts';
import { evenBreaks } from '../../../../app/nurbs/knots.ts';
import { signedDistances } from '../../../../app/nurbs/signed-distance.ts';
import { quietContext } from '../../../../app/parallel/job.ts';
import { reliefHeight } from '../../../../native-bridge/virtual/relief.ts';
import { sensorOver, uniformLines, worstPatch } from '../../../support/relief.ts';

test('the blending functions reproduce a quintic from its ends', () => {
  const ends = [1, 2, 6, 1 + 2 + 3 - 4, 2 + 6 - 20, 6 - 80];
  for (const u of evenBreaks(7))
    expect(quinticBlends(u).reduce((sum, blend, k) => sum + blend * ends[k], 0)).toBeCloseTo(
      1 + 2 * u + 3 * u * u - 4 * u ** 5,
      12,
    );
});

test('knots gather where the line bends', () => {
  const along = evenBreaks(96, 0, 48);
  const breaks = curvatureBreaks({ along, heights: along.map((x) => Math.tanh(x - 30)) }, 12, [0, 48]);
  expect(breaks.filter((x) => Math.abs(x - 30) <= 3).length).toBeGreaterThan(breaks.length / 2);
});

test('a remeasured line adds no height, slope or bend at a joined end, and is free at the border', () => {
  const along = evenBreaks(8, 2, 6);
  const curve = new CurveEvaluator(
    fitRemeasuredLine({ along, heights: along.map((x) => x) }, [2, 6], 8, [true, false]),
  );
  for (const value of curve.evaluate(2)) expect(value).toBeCloseTo(0, 12);
  expect(curve.evaluate(6)[0]).toBeCloseTo(6, 2);
});

test("Adini's twists make a twisted surface exact between the lines", async () => {
  const twisted = (x, y) => 0.01 * x * y + 0.002 * x * x;
  const network = new Network(USUAL_PLAN, sensorOver(twisted, 0));
  expect(worstPatch(await network.measureFirstPass(), (x, y) => network.heightAt(x, y), twisted)).toBeLessThan(1e-4);
});

describe.each([
  [0, 0],
  [-1.9, 1.6],
])('the live scan of the relief, shifted by %d and %d mm', async (dx, dy) => {
  const truth = (x, y) => reliefHeight(x + dx, y + dy);
  const { network, model, passes, firstPassReadings, readings } = await remeasure(sensorOver(truth), USUAL_PLAN);
  const heightAt = (x, y) => network.heightAt(x, y);

  test("starts with Table 1's pass and brings every patch under 0.1 mm", () => {
    expect([firstPassReadings, passes[0].patches, passes.at(-1).over]).toEqual([1919, 108, 0]);
    expect(new Set(network.patches.map(({ level }) => level)).size).toBeGreaterThan(2);
    const surface = new SurfaceEvaluator(model.faces[0].surface);
    for (const height of [heightAt, (x, y) => surface.point(x / 48, y / 36)[2]])
      expect(worstPatch(network.patches, height, truth)).toBeLessThan(0.1);
  });

  test('takes under half the readings of evenly spaced lines that are no more accurate', async () => {
    const even = await uniformLines(truth, 1);
    expect(worstPatch(network.patches, even.heightAt, truth)).toBeGreaterThan(
      worstPatch(network.patches, heightAt, truth),
    );
    expect(readings).toBeLessThan(even.readings / 2);
  });

  test('is C2 across every edge, T-junctions included', () => {
    const step = 2e-4;
    /** Height, slope and bend at a place, from the samples on one side of it alone. */
    const fromOneSide = (at, sign) => {
      const [a, b, c, d] = [1, 2, 3, 4].map((k) => at(sign * k * step));
      return [
        4 * a - 6 * b + 4 * c - d,
        (sign * (-26 * a + 57 * b - 42 * c + 11 * d)) / (6 * step),
        (3 * a - 8 * b + 7 * c - 2 * d) / step ** 2,
      ];
    };
    const jumps = [0, 0, 0];
    let bend = 0;
    for (const { from, to } of network.patches.filter(({ from }) => from[0] > 0 && from[1] > 0)) {
      for (const share of [0, 0.37]) {
        for (const at of [
          (t) => heightAt(from[0] + t, from[1] + share * (to[1] - from[1])),
          (t) => heightAt(from[0] + share * (to[0] - from[0]), from[1] + t),
        ]) {
          const [before, after] = [fromOneSide(at, -1), fromOneSide(at, 1)];
          for (let k = 0; k < 3; k++) jumps[k] = Math.max(jumps[k], Math.abs(before[k] - after[k]));
          bend = Math.max(bend, Math.abs(after[2]));
        }
      }
    }
    expect(bend).toBeGreaterThan(1);
    for (const [k, limit] of [1e-9, 1e-6, 2e-3].entries()) expect(jumps[k]).toBeLessThan(limit);
  });
});

test('a hole is bridged, and a line with no readings is named', async () => {
  const holed = (x, y) => (Math.hypot(x - 20, y - 20) < 3 ? NaN : 0.1 * x);
  expect((await remeasure(sensorOver(holed), USUAL_PLAN)).network.heightAt(20, 20)).toBeCloseTo(2, 1);
  await expect(
    remeasure(
      sensorOver((_x, y) => (y > 34 ? NaN : 0)),
      USUAL_PLAN,
    ),
  ).rejects.toThrow('The line at y = 36.0 mm has no readings');
});

describe('from a cloud', () => {
  const random = seededRandom(1);
  const pose = { rotation: rotationFromVector([1, -2, 0.5]), translation: [100, -50, 20] };
  const sample = (count, noise) =>
    transformPositions(
      pose,
      Array.from({ length: count }).flatMap(() => {
        const [x, y] = [48 * random.uniform(), 36 * random.uniform()];
        return [x, y, reliefHeight(x, y) + noise * random.gaussian()];
      }),
    );

  test('a relief in any pose meets the default tolerance', async () => {
    const { model, report } = await fitCloud({ positions: sample(40_000, 0.01) }, { method: 'coons' }, quietContext());
    expect([report.tolerance, report.toleranceMet, model.faces.length]).toEqual([0.1, true, 1]);
    expect(rms(signedDistances(model.faces, sample(2000, 0)))).toBeLessThan(0.03);
  });

  test('a ball is said not to suit', async () => {
    const positions = Float64Array.from(
      Array.from({ length: 3000 }).flatMap(() =>
        scale(normalise([random.gaussian(), random.gaussian(), random.gaussian()]), 20),
      ),
    );
    const { report } = await fitCloud({ positions }, { method: 'coons' }, quietContext());
    expect([report.quality.grade, report.notes[0]]).toEqual(['poor', expect.stringContaining('more than one side')]);
  });
});
