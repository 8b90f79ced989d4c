import { Basis } from '../../nurbs/basis.ts';
import { CurveEvaluator } from '../../nurbs/evaluate-curve.ts';
import { fitCurve } from '../../nurbs/fit-curve.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import { bandProfile, SkylineEquations } from '../../nurbs/skyline.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';

/** Heights along a measuring line, by rising distance along it. */
export interface Profile {
  along: number[];
  heights: number[];
}

/** Per reading: the running integral of smoothed curvature, with a floor so that flat stretches keep a few knots. */
function curvatureArea({ along, heights }: Profile): number[] {
  const slopeAfter = (i: number): number => (heights[i + 1] - heights[i]) / (along[i + 1] - along[i]);
  const turns = along.map((_, i) =>
    i === 0 || i === along.length - 1 ? 0 : Math.atan(slopeAfter(i)) - Math.atan(slopeAfter(i - 1)),
  );
  const smooth = turns.map((turn, i) => Math.abs(2 * turn + (turns[i - 1] ?? turn) + (turns[i + 1] ?? turn)) / 4);
  const floor = (0.5 * smooth.reduce((sum, turn) => sum + turn)) / smooth.length + 1e-12;
  let area = 0;
  return smooth.map((turn, i) => {
    area += i === 0 ? 0 : floor + (turn + smooth[i - 1]) / 2;
    return area;
  });
}

/** Knots at equal steps of the curvature's area (section 3.1), on readings, so that no span is without data. */
export function curvatureBreaks(profile: Profile, spans: number, [start, end]: [number, number]): number[] {
  const area = curvatureArea(profile);
  const step = area[area.length - 1] / spans;
  const inner = profile.along.filter(
    (_, i) => i > 1 && i < area.length - 2 && Math.floor(area[i] / step) > Math.floor(area[i - 1] / step),
  );
  return [start, ...inner, end];
}

/** The cubic with the fewest curvature-placed knots that stays within `toleranceMm` of a first-pass line's readings. */
export function fitMeasuredLine(profile: Profile, range: [number, number], toleranceMm: number): NurbsCurve {
  const { along, heights } = profile;
  for (let spans = 2; ; spans = Math.ceil(1.3 * spans)) {
    const curve = fitCurve(Float64Array.from(heights), 1, along, {
      degree: 3,
      breaks: curvatureBreaks(profile, spans, range),
      smoothing: 1e-5,
    });
    const evaluator = new CurveEvaluator(curve);
    if (
      spans > 3 * along.length ||
      along.every((t, i) => Math.abs(evaluator.evaluate(t)[0] - heights[i]) <= toleranceMm)
    )
      return curve;
  }
}

const PIN = 1e10;
const STIFFNESS = 1e-3;

/**
 * A uniform cubic for what a remeasured line adds to the surface so far (section 3.4). At a `joined` end it must add
 * no height, slope or bend, so equations 10 and 11 put the pseudo vertex and the two vertices after it at zero.
 */
export function fitRemeasuredLine(
  { along, heights }: Profile,
  [start, end]: [number, number],
  spans: number,
  joined: [boolean, boolean],
): NurbsCurve {
  const step = (end - start) / spans;
  const knots = Float64Array.from(evenBreaks(spans + 6, start - 3 * step, end + 3 * step));
  const size = spans + 3;
  const equations = new SkylineEquations(bandProfile(size, 3), 1);
  const basis = new Basis(knots, 3);
  for (const [i, t] of along.entries()) {
    const first = basis.evaluate(t);
    equations.add([first, first + 1, first + 2, first + 3], basis.values, 4, [heights[i]], 1);
  }
  const pinned = (i: number): boolean => (joined[0] && i < 3) || (joined[1] && i >= size - 3);
  for (let i = 0; i < size; i++) {
    equations.add([i], [1], 1, [0], pinned(i) ? PIN : 1e-9);
    if (i + 2 < size) equations.add([i, i + 1, i + 2], [1, -2, 1], 3, [0], STIFFNESS);
  }
  const points = (equations.solve() ?? new Float64Array(size)).map((value, i) => (pinned(i) ? 0 : value));
  return { degree: 3, knots, dimension: 1, points };
}
