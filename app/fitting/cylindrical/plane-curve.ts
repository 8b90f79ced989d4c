import { minimise } from '../../geometry/least-squares.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { invert, transformPoint, transformPositions } from '../../geometry/rigid.ts';
import { mean } from '../../geometry/statistics.ts';
import { isoCurve } from '../../nurbs/edit-surface.ts';
import { ruledSurface } from '../../nurbs/primitives.ts';
import { mapCurve } from '../../nurbs/transform.ts';
import type { FitInput, Fitted } from '../method.ts';
import { samplesOf } from '../radial/chart.ts';
import { probeNotes } from '../radial/membership.ts';
import { polarOf, rangeOf } from '../radial/polar.ts';
import { productSurface } from '../radial/product.ts';
import { roundCentre } from '../radial/quadric.ts';
import { checkSingleValued, fitConstant, fitShape, isAsGood, mayRecognise } from '../radial/recognise.ts';
import { residualsOf } from '../radial/residuals.ts';
import { ALL_ROUND, axisOf, cylinderChart, type Frame, frameAbout } from '../radial/round-charts.ts';
import { angleRange } from '../radial/turn.ts';

/** The frame of the points' plane, if they are no further from one than the noise or the tolerance. */
export function flatFrame({ cloud, noiseMm, toleranceMm }: FitInput): Frame | undefined {
  const { centroid, axes, variances } = principalAxes(cloud.positions);
  return Math.sqrt(variances[2]) <= Math.max(2 * noiseMm, toleranceMm) ? frameAbout(axes[2], centroid) : undefined;
}

/** Moved to the centre of the closest circle. */
function centred(plane: Frame, positions: Float64Array): Frame {
  const flat = transformPositions(invert(plane), positions).filter((_, i) => i % 3 < 2);
  const { parameters } = minimise(roundCentre(flat, 2) ?? [0, 0], ([x, y]) => {
    const radii = Float64Array.from({ length: flat.length / 2 }, (_, i) =>
      Math.hypot(flat[2 * i] - x, flat[2 * i + 1] - y),
    );
    const radius = mean(radii);
    return radii.map((own) => own - radius);
  });
  return frameAbout(axisOf(plane), transformPoint(plane, [parameters[0], parameters[1], 0]));
}

/** Bae and Choi's section 2: a curve of degree 5, or an exact circle or arc. The model is the sector that it bounds. */
export function fitPlaneCurve(plane: Frame, given: FitInput): Fitted {
  const input = { ...given, floor: undefined };
  const frame = centred(plane, input.cloud.positions);
  const { angles, heights } = polarOf(frame, input.cloud.positions);
  const thickness = Math.max(input.toleranceMm, ...rangeOf(heights).map(Math.abs));
  const chart = cylinderChart(
    frame,
    input.settings.extent === 'whole' ? ALL_ROUND : angleRange(angles),
    thickness,
    -thickness,
  );
  const warnings = checkSingleValued(chart, input);
  const free = fitShape(chart, input, { constant: 'along' });
  const circle = fitConstant(chart, input);
  const isCircle =
    mayRecognise(input) && isAsGood(circle, free, { ...input, noiseMm: Math.max(input.noiseMm, free.errorMm) });
  const fit = isCircle ? circle : free;
  const curve = isoCurve(productSurface(fit), 'u', 0.5);
  const surface = ruledSurface(
    curve,
    mapCurve(curve, () => frame.translation),
  );
  const { distances } = residualsOf(chart, samplesOf(chart, input.cloud), fit.net);
  const shape = isCircle ? `a true circle of radius ${circle.net.values[0].toFixed(3)} mm` : 'a curve';
  return {
    model: { faces: [{ surface }], solid: false, curves: [curve] },
    notes: [
      `The points lie in a plane, on ${shape}. The deviation is from that edge.`,
      ...warnings,
      ...probeNotes([fit], input.settings),
    ],
    distances: Float32Array.from(distances, (radial, i) => (radial < 0 ? -1 : 1) * Math.hypot(radial, heights[i])),
  };
}
