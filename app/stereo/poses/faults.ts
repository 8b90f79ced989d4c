// Mishaps during a scan: steps that the motor lost, and an object that shifted on the disk.
import { median, quantile, robustSigma } from '../../geometry/statistics.ts';
import { turnBetween } from '../select-frames.ts';
import { type Adjusted, adjust, lossOf, type Observations, type Prior } from './bundle.ts';
import { isLinked, slidePriors } from './priors.ts';
import { ANGLE, slotOf, type Table } from './table.ts';

/** A step wrong by less than this many degrees is ordinary play in the drive. */
const LEAST_SKIP = 1.5;
const MOST_SLIDES = 3;
/** With this many tracks between most views, their lack between two means something. */
const RICHLY_LINKED = 45;

export interface Skip {
  /** The first view after it. */
  view: number;
  degrees: number;
}

/** By how much each step differs from the nominal one; the first entry is for the step to view 1. */
export function stepErrorsOf({ nominal, values }: Table): number[] {
  return nominal.slice(1).map((_, i) => values[slotOf(i + 1, ANGLE)] - values[slotOf(i, ANGLE)]);
}

/** The steps that are far more wrong than the others, and the table with them in its nominal angles. */
export function absorbSkips(table: Table, links: number[][]): { table: Table; skips: Skip[] } {
  const errors = stepErrorsOf(table);
  const usual = median(errors);
  const limit = Math.max(LEAST_SKIP, 5 * robustSigma(errors.map((error) => error - usual)));
  const skips = errors
    .map((degrees, i) => ({ view: i + 1, degrees }))
    .filter(({ view, degrees }) => isLinked(links[view]) && Math.abs(degrees - usual) > limit);
  const lost = table.nominal.map((_, view) =>
    skips.reduce((sum, skip) => sum + (skip.view <= view ? skip.degrees : 0), 0),
  );
  const values = table.values.slice();
  const common = median(lost.map((degrees, view) => values[slotOf(view, ANGLE)] - degrees));
  for (const [view, degrees] of lost.entries()) values[slotOf(view, ANGLE)] -= degrees + common;
  return { table: { ...table, nominal: table.nominal.map((angle, view) => angle + lost[view]), values }, skips };
}

/** For each view, the error of the tracks that reach it from the view before: the better ones, as all suffer from a slide. */
function linkErrorsOf({ errors }: Adjusted, { tracks }: Observations, links: number[][]): number[] {
  return links.map((each) => {
    const long = each.filter((track) => tracks[track].views.length > 2);
    return isLinked(long)
      ? quantile(
          long.map((track) => errors[track]),
          0.25,
        )
      : NaN;
  });
}

/** The views that a well-textured object cannot be followed into, though the step to them is an ordinary one. */
export function findBreaks(now: Adjusted, links: number[][]): number[] {
  const { nominal } = now.table;
  const steps = nominal.map((angle, view) => Math.abs(turnBetween(nominal.at(view - 1) as number, angle)));
  const fitting = links.map((each) => each.filter((track) => now.errors[track] < 3 * now.error).length);
  const usual = median(fitting);
  if (usual < RICHLY_LINKED) return [];
  return [...links.keys()].filter((view) => steps[view] < 1.3 * median(steps) && fitting[view] < 0.05 * usual);
}

/** Frees the object's place before each view at which the tracks break, if that mends them. Returns those views. */
export function findSlides(
  start: Adjusted,
  observations: Observations,
  priors: Prior[],
  links: number[][],
): { now: Adjusted; slides: number[] } {
  const slides: number[] = [];
  let now = start;
  while (slides.length < MOST_SLIDES) {
    const errors = linkErrorsOf(now, observations, links);
    const usual = quantile(errors.filter(Number.isFinite), 0.3);
    const suspects = [...errors.keys()]
      .filter((view) => view > 0 && !slides.includes(view) && errors[view] > 2.5 * usual + 0.05)
      .sort((a, b) => errors[b] - errors[a]);
    const trials = suspects.slice(0, 2).map((view) => {
      const state = adjust(
        now.table,
        observations,
        [...priors, ...[...slides, view].flatMap(slidePriors)],
        4 * errors[view],
      );
      return { view, state, loss: lossOf(state, observations, 2 * now.error) };
    });
    const [best] = trials.sort((a, b) => a.loss - b.loss);
    if (!best || !(linkErrorsOf(best.state, observations, links)[best.view] < 0.5 * errors[best.view])) break;
    slides.push(best.view);
    now = best.state;
  }
  return { now, slides };
}
