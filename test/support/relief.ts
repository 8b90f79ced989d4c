import { placesAlong } from '../../app/devices/line-probe.ts';
import { Network, USUAL_PLAN } from '../../app/fitting/coons/network.ts';
import { seededRandom } from '../../app/geometry/random.ts';
import { rms } from '../../app/geometry/statistics.ts';
import { CurveEvaluator } from '../../app/nurbs/evaluate-curve.ts';
import { interpolateCurve } from '../../app/nurbs/fit-curve.ts';
import { evenBreaks } from '../../app/nurbs/knots.ts';

export function sensorOver(heightAt, noise = 0.005) {
  const random = seededRandom(1);
  return async (line) =>
    Float64Array.from(placesAlong(line).flatMap(([x, y]) => [x, y, heightAt(x, y) + noise * random.gaussian()]));
}

/** The RMS distance of a surface from the true one, in the worst of these patches. */
export function worstPatch(patches, heightAt, truth) {
  const places = [0.1, 0.3, 0.5, 0.7, 0.9];
  const miss = (x, y) =>
    (heightAt(x, y) - truth(x, y)) /
    Math.hypot(1, (truth(x + 1e-4, y) - truth(x, y)) / 1e-4, (truth(x, y + 1e-4) - truth(x, y)) / 1e-4);
  return Math.max(
    ...patches.map(({ from, to }) =>
      rms(
        places.flatMap((u) =>
          places.map((v) => miss(from[0] + u * (to[0] - from[0]), from[1] + v * (to[1] - from[1]))),
        ),
      ),
    ),
  );
}

/** The bicubic through a uniform grid of noiseless readings. */
export function uniformGrid(truth, pitch) {
  const [xs, ys] = [USUAL_PLAN.width, USUAL_PLAN.depth].map((length) =>
    evenBreaks(Math.round(length / pitch), 0, length),
  );
  const through = (values, parameters) =>
    new CurveEvaluator(interpolateCurve(Float64Array.from(values), values.length / parameters.length, { parameters }));
  const columns = through(
    xs.flatMap((x) => ys.map((y) => truth(x, y))),
    xs,
  );
  const made = new Map();
  const heightAt = (x, y) => {
    if (!made.has(x)) made.set(x, through(columns.evaluate(x).slice(0, ys.length), ys));
    return made.get(x).evaluate(y)[0];
  };
  return { readings: xs.length * ys.length, heightAt };
}

/** The same method with evenly spaced lines and no remeasuring. */
export async function uniformLines(truth, spacing) {
  const network = new Network({ ...USUAL_PLAN, spacing }, sensorOver(truth));
  await network.measureFirstPass();
  return { readings: network.lines.flatMap(placesAlong).length, heightAt: (x, y) => network.heightAt(x, y) };
}
