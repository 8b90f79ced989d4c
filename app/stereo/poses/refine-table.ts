import { clamp, robustSigma } from '../../geometry/statistics.ts';
import { type Adjusted, adjust, lossOf, type Observations, type Prior } from './bundle.ts';
import { absorbSkips, findBreaks, findSlides, type Skip, stepErrorsOf } from './faults.ts';
import {
  anglePriors,
  axisPriors,
  chainPriors,
  focalPriors,
  isLinked,
  linksOf,
  slidePriors,
  wobblePriors,
} from './priors.ts';
import type { Table } from './table.ts';

/** The rig is doubted only on this many tracks a view, which agree with the change to within this many pixels. */
const LEAST_TRACKS_IN_VIEW = 12;
const MOST_ERROR = 0.6;
/** A change to the rig is kept if it lowers the loss by this share. Wobble has many unknowns, and must earn more. */
const LEAST_GAIN = { axis: 0.1, focal: 0.1, wobble: 0.2 };

export type RigPart = keyof typeof LEAST_GAIN;

export interface RefinedTable extends Adjusted {
  skips: Skip[];
  /** The views just before which the object moved. */
  slides: number[];
  /** The views just before which it changed too much to be followed. */
  breaks: number[];
  corrected: RigPart[];
  loopClosed: boolean;
}

/** `unknown` holds the priors of the parts of the rig that were never calibrated, and so are always adjusted. */
export function refineTable(
  start: Table,
  observations: Observations,
  unknown: Partial<Record<RigPart, Prior[]>>,
): RefinedTable {
  const count = start.nominal.length;
  const links = linksOf(observations.tracks, count);
  const rig = Object.values(unknown).flat();
  const loose = [...anglePriors(count, 2), ...rig];
  const slid = findSlides(adjust(start, observations, loose, 8), observations, loose, links);
  const { table, skips } = absorbSkips(slid.now.table, links);
  // The play that the drive shows where the tracks are sure is what to expect of it where they are not.
  const play = clamp(robustSigma(stepErrorsOf(table)) / Math.SQRT2, 0.02, 2);
  let priors = [...anglePriors(count, play), ...chainPriors(links), ...rig, ...slid.slides.flatMap(slidePriors)];
  let now = adjust(table, observations, priors);
  const doubts: [RigPart, Prior[]][] = [
    ['axis', axisPriors(1, 3)],
    ['focal', focalPriors(0.05)],
    ['wobble', wobblePriors(count, 0.1, 0.2)],
  ];
  const corrected: RigPart[] = [];
  for (const [part, more] of observations.tracks.length < LEAST_TRACKS_IN_VIEW * count ? [] : doubts) {
    if (unknown[part]) continue;
    const trial = adjust(now.table, observations, [...priors, ...more]);
    const gain = 1 - lossOf(trial, observations, 2 * now.error) / lossOf(now, observations, 2 * now.error);
    if (gain < LEAST_GAIN[part] || trial.error > MOST_ERROR) continue;
    [now, priors] = [trial, [...priors, ...more]];
    corrected.push(part);
  }
  return {
    ...now,
    skips,
    slides: slid.slides,
    breaks: findBreaks(now, links),
    corrected,
    loopClosed: links.every(isLinked),
  };
}
