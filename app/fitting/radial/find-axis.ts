import { gather } from '../../geometry/cloud.ts';
import { minimise } from '../../geometry/least-squares.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { compose, rotationFromVector, transformPoint } from '../../geometry/rigid.ts';
import { clamp, median, robustSigma } from '../../geometry/statistics.ts';
import { dot, scale, type Vec3 } from '../../geometry/vec3.ts';
import { CurveEvaluator } from '../../nurbs/evaluate-curve.ts';
import { fitCurve } from '../../nurbs/fit-curve.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import { type Polar, polarOf, rangeOf } from './polar.ts';
import { fitQuadric, roundCentre } from './quadric.ts';
import { softRms } from './residuals.ts';
import { axisOf, type Frame, frameAbout } from './round-charts.ts';

/** How a surface of revolution is told: its radius from the axis by height, or from the origin by latitude. */
export type Profiling = 'by height' | 'by latitude';

export const fewOf = (positions: Float64Array, count: number): Float64Array =>
  gather(positions, 3, sampleIndices(positions.length / 3, count));

/** Each point's distance from the closest surface of revolution about the axis. With no spans the radius is constant. */
function profileDistances(
  { radii, heights }: Polar,
  profiling: Profiling,
  spans: number,
  trust: Float64Array,
): Float64Array {
  const byHeight = profiling === 'by height';
  const values = byHeight ? radii : radii.map((radius, i) => Math.sqrt(radius ** 2 + heights[i] ** 2));
  const places = byHeight ? heights : radii.map((radius, i) => Math.atan2(radius, heights[i]));
  const [low, high] = rangeOf(places);
  // Flat points seen square on have no profile.
  if (spans === 0 || !(high - low > 1e-9)) {
    const level =
      values.reduce((sum, value, i) => sum + trust[i] * value, 0) / trust.reduce((sum, weight) => sum + weight);
    return values.map((value) => value - level);
  }
  const breaks = evenBreaks(spans, low, high);
  const profile = new CurveEvaluator(
    fitCurve(values, 1, places, { degree: 3, breaks, confidence: trust, smoothing: 1e-5 }),
  );
  return values.map((value, i) => {
    const fitted = profile.evaluate(places[i]);
    const slope = byHeight ? fitted[1] : fitted[1] / fitted[0];
    return (value - fitted[0]) / Math.min(4, Math.sqrt(1 + slope * slope));
  });
}

export interface AxisFit {
  frame: Frame;
  distances: Float64Array;
}

/** Moves the axis until the points are as near a surface of revolution as they can be; a sphere's centre likewise. */
export function refineAxis(start: Frame, positions: Float64Array, profiling: Profiling, spans: number): AxisFit {
  const isSphere = profiling === 'by latitude' && spans === 0;
  const moved = (frame: Frame, [x, y, a, b]: Float64Array): Frame =>
    compose(frame, {
      rotation: rotationFromVector(isSphere ? [0, 0, 0] : [a, b, 0]),
      translation: [x, y, isSphere ? a : 0],
    });
  const even = new Float64Array(positions.length / 3).fill(1);
  const { radii } = polarOf(start, positions);
  const least = 1e-9 * median(radii);
  let fit: AxisFit = { frame: start, distances: profileDistances(polarOf(start, positions), profiling, spans, even) };
  for (let round = 0, settled = false; round < 5 && !settled; round++) {
    const { frame } = fit;
    const robustScale = Math.max(least, 3 * robustSigma(fit.distances));
    const trust = fit.distances.map((distance) => 1 / (1 + (distance / robustScale) ** 2));
    const distancesAt = (change: Float64Array): Float64Array =>
      profileDistances(polarOf(moved(frame, change), positions), profiling, spans, trust);
    const found = minimise(new Float64Array(isSphere ? 3 : 4), distancesAt, { maxIterations: 3, robustScale });
    fit = { frame: moved(frame, found.parameters), distances: found.residuals };
    settled = 3 * robustSigma(fit.distances) > 0.9 * robustScale || robustScale === least;
  }
  return fit;
}

/** Through the centre of the circle that the points make when seen along `axis`. */
function centredFrame(axis: Vec3, centroid: Vec3, positions: Float64Array): Frame {
  const { angles, radii } = polarOf(frameAbout(axis, centroid), positions);
  const seen = Array.from(angles).flatMap((angle, i) => [radii[i] * Math.cos(angle), radii[i] * Math.sin(angle)]);
  const [x, y] = roundCentre(seen, 2) ?? [0, 0];
  return frameAbout(axis, transformPoint(frameAbout(axis, centroid), [x, y, 0]));
}

/** Enough spans to follow a profile, and few enough for the points. */
export const profileSpans = (positions: Float64Array): number =>
  Math.round(clamp(Math.sqrt(positions.length / 3) / 4, 1, 32));

/**
 * The axis about which the points are most nearly a surface of revolution, pointing along `up` rather than against it.
 * The fitted quadric gives the first guess; the principal axes compete, for shapes that are far from any quadric.
 */
export function findAxis(positions: Float64Array, up: Vec3 = [0, 0, 1]): Frame {
  const few = fewOf(positions, 800);
  const quadric = fitQuadric(fewOf(positions, 4000));
  const { centroid, axes } = principalAxes(few);
  const starts = [
    ...quadric.axes.map((axis) => frameAbout(axis, quadric.origin)),
    ...[...axes, up].map((axis) => centredFrame(axis, centroid, few)),
  ];
  const fits = starts.map((start) => refineAxis(start, few, 'by height', profileSpans(few)));
  const scaleMm = Math.max(1e-12, 3 * Math.min(...fits.map((fit) => robustSigma(fit.distances))));
  const costs = fits.map((fit) => softRms(fit.distances, scaleMm));
  const least = Math.min(...costs.filter(Number.isFinite));
  const { frame } =
    fits[
      Math.max(
        0,
        costs.findIndex((cost) => cost <= 1.02 * least),
      )
    ];
  const axis = scale(axisOf(frame), dot(axisOf(frame), up) < 0 ? -1 : 1);
  return frameAbout(axis, transformPoint(frame, [0, 0, median(polarOf(frame, few).heights)]));
}
