import { InputError } from '../../errors.ts';
import { countOf, type PointCloud } from '../../geometry/cloud.ts';
import { clamp, mean, median, robustSigma } from '../../geometry/statistics.ts';
import type { Plane } from '../../geometry/vec3.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import { type Chart, type Samples, samplesOf } from './chart.ts';
import { Footing } from './floor.ts';
import { NetEquations } from './net-equations.ts';
import { overlapShare } from './overlap.ts';
import { CONSTANT, constantNet, RadiusEvaluator, type RadiusNet, type SplineAxis } from './radius-net.ts';
import { type Residuals, residualsOf, softRms, trustOf } from './residuals.ts';
import { type Accuracy, splitSpans } from './split-spans.ts';
import { isFull } from './turn.ts';

const DEGREE = 3;
const MOST_LEVELS = 14;
/** In units of the residual: the root of the bending energy's weight. It only tells where the points are too few. */
const STIFFNESS = 8;
/** The floor outweighs the points of a knot cell this many times over. */
const FLOOR_PULL = 30;

export interface RadiusOptions extends Accuracy {
  /** The direction in which the radius is held constant: round for a surface of revolution, along for a plane curve. */
  constant?: 'along' | 'round';
  /** Control values along and round, in place of refining. */
  control?: [number, number];
  /** Knots round to start from. */
  round?: SplineAxis;
  floor?: Plane;
  /** Called with each fit on the way, and roughly how far the work is. */
  onLevel?(fit: RadiusFit, fraction: number): void;
}

export interface RadiusFit extends Residuals {
  net: RadiusNet;
  /** The RMS distance that fresh points would have, by generalised cross-validation. It ranks fits of any size. */
  errorMm: number;
  /** Distances beyond this lose their pull. */
  scaleMm: number;
}

interface Problem {
  chart: Chart;
  samples: Samples;
  options: RadiusOptions;
  /** The median radius. */
  typical: number;
  footing?: Footing;
}

export function assess(chart: Chart, samples: Samples, net: RadiusNet, accuracy: Accuracy): RadiusFit {
  const residuals = residualsOf(chart, samples, net);
  const least = Math.max(accuracy.noiseMm, accuracy.toleranceMm, 1e-9);
  const freedom = Math.max(0.1, 1 - net.values.length / samples.u.length);
  return {
    ...residuals,
    net,
    errorMm: softRms(residuals.distances, 3 * least) / freedom,
    scaleMm: 3 * Math.max(least, robustSigma(residuals.distances)),
  };
}

/** Cells about square, and few enough for a sparse cloud. */
function firstAxes(chart: Chart, samples: Samples, radius: number, options: RadiusOptions): [SplineAxis, SplineAxis] {
  const periodic = isFull(chart.round);
  const length = mean(evenBreaks(8).map((u) => chart.alongRate(u, radius)));
  const share = clamp(Math.sqrt(samples.u.length / 1000), 0.5, 1);
  const around = options.control
    ? options.control[1] - (periodic ? 0 : DEGREE)
    : Math.round(share * 2.55 * chart.round.sweep);
  const along = options.control
    ? options.control[0] - DEGREE
    : Math.round(share * clamp((2.55 * length) / radius, 2, 24));
  return [
    options.constant === 'along'
      ? CONSTANT
      : { degree: DEGREE, breaks: evenBreaks(Math.max(chart.poles.includes(true) ? 2 : 1, along)), periodic: false },
    options.constant === 'round'
      ? CONSTANT
      : (options.round ?? { degree: DEGREE, breaks: evenBreaks(Math.max(periodic ? 4 : 1, around)), periodic }),
  ];
}

/** One solve on these knots, weighted by the last fit's residuals. */
function refit(
  problem: Problem,
  last: RadiusFit,
  along: SplineAxis = last.net.along,
  round: SplineAxis = last.net.round,
): RadiusFit {
  const { chart, samples, options, typical, footing } = problem;
  const equations = new NetEquations(chart, along, round);
  samples.u.forEach((u, i) => {
    const weight = samples.confidence[i] * last.facing[i] ** 2 * trustOf(last.distances[i], last.scaleMm);
    equations.add(u, samples.v[i], samples.radius[i], weight);
  });
  const evaluator = new RadiusEvaluator(last.net);
  const scatter = Math.max(robustSigma(last.distances), options.noiseMm, 1e-5 * typical);
  equations.stiffen((STIFFNESS * scatter) ** 2, (u) => mean([0.1, 0.35, 0.6, 0.85].map((v) => evaluator.at(u, v))));
  const net = footing
    ? footing.solve(equations, (FLOOR_PULL * samples.u.length) / last.net.values.length)
    : equations.solve();
  if (!net) throw new InputError('The points do not surround any centre or axis. Try the surface method.');
  // A positive radius cannot cross itself.
  return assess(
    chart,
    samples,
    { ...net, values: net.values.map((value) => Math.max(value, 0.01 * typical)) },
    options,
  );
}

/** Adds knots until what is left is noise, too little to matter at the tolerance, or beyond any single radius. */
function refine(problem: Problem): RadiusFit {
  const { chart, samples, options, typical } = problem;
  const start = assess(chart, samples, constantNet(typical), options);
  let best = refit(problem, refit(problem, start, ...firstAxes(chart, samples, typical, options)));
  for (let level = 0, fit = best, idle = 0; !options.control && level < MOST_LEVELS && idle < 2; level++) {
    options.onLevel?.(best, 1 - 0.7 ** level);
    const { along, round, finer } = splitSpans(chart, samples, fit.net, fit, fit.scaleMm, options);
    if (!finer) break;
    fit = refit(problem, fit, along, round);
    idle = fit.errorMm < 0.99 * best.errorMm ? 0 : idle + 1;
    if (fit.errorMm < best.errorMm) best = fit;
  }
  return best;
}

/** The single-valued function of Bae and Choi's step 4, fitted so that distances along the normal are least. */
export function fitRadius(chart: Chart, samples: Samples, options: RadiusOptions): RadiusFit {
  const problem: Problem = { chart, samples, options, typical: median(samples.radius) };
  const free = refine(problem);
  const footing = options.floor && new Footing(chart, options.floor, samples);
  const based = footing?.withFlatBase(free.net);
  if (!based) return refit({ ...problem, footing }, free);
  const flat: Problem = { ...problem, samples: based, options: { ...options, onLevel: undefined } };
  return assess(chart, samples, refit({ ...flat, footing }, refine(flat)).net, options);
}

/** A coarse fit, and how badly the chart suits the cloud: much where its rays graze the surface or meet it twice. */
export function tryChart(
  chart: Chart,
  cloud: PointCloud,
  { noiseMm, toleranceMm }: Accuracy,
): { net: RadiusNet; misfit: number } {
  const samples = samplesOf(chart, cloud);
  if (samples.u.length < 0.9 * countOf(cloud)) return { net: constantNet(0), misfit: Infinity };
  const { net, distances, facing } = fitRadius(chart, samples, { noiseMm, toleranceMm, control: [20, 12] });
  const alongRays = mean(distances.map((distance, i) => Math.abs(distance) / facing[i] ** 2));
  return { net, misfit: alongRays * (1 + 50 * overlapShare(chart, samples, noiseMm)) };
}
