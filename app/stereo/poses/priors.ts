// What is believed of each correction before the tracks are heard. A slot with no prior is not adjusted.
import type { Prior, RayTrack } from './bundle.ts';
import { ANGLE, AXIS, FOCAL, SLIDE, slotOf, WOBBLE } from './table.ts';

/** Two views hang together if this many tracks join them. */
const LEAST_LINKS = 6;

const near = (slot: number, deviation: number): Prior => ({ slots: [slot], factors: [1], deviation });
const eachView = (count: number): number[] => Array.from({ length: count }, (_, view) => view);

/** Being alike for all views, these also fix the object frame: the mean correction is zero. */
export const anglePriors = (count: number, degrees: number): Prior[] =>
  eachView(count).map((view) => near(slotOf(view, ANGLE), degrees));

export const axisPriors = (degrees: number, mm: number): Prior[] =>
  AXIS.map((slot, i) => near(slot, i < 2 ? degrees : mm));
export const focalPriors = (share: number): Prior[] => [near(FOCAL, share)];
export const slidePriors = (view: number): Prior[] => SLIDE.map((part) => near(slotOf(view, part), 50));

export const wobblePriors = (count: number, degrees: number, mm: number): Prior[] =>
  eachView(count).flatMap((view) => WOBBLE.map((part, i) => near(slotOf(view, part), i < 2 ? degrees : mm)));

/** For each view, the tracks that reach it from the view before. Those of view 0 close the loop. */
export function linksOf(tracks: RayTrack[], count: number): number[][] {
  const links = eachView(count).map((): number[] => []);
  for (const [i, track] of tracks.entries()) for (const view of track.views.slice(1)) links[view].push(i);
  return links;
}

export const isLinked = (links: number[]): boolean => links.length >= LEAST_LINKS;

/**
 * A closed loop makes the steps add up to a turn. An open chain of views can trade the size of its steps against
 * the object's depth, so there the commanded steps are trusted on average.
 */
export function chainPriors(links: number[][]): Prior[] {
  const start = links.findIndex((each) => !isLinked(each));
  if (start < 0) return [];
  const chains: number[][] = [];
  for (const step of eachView(links.length)) {
    const view = (start + step) % links.length;
    if (!isLinked(links[view])) chains.push([]);
    chains[chains.length - 1].push(slotOf(view, ANGLE));
  }
  return chains.map((slots) => ({
    slots,
    factors: slots.map((_, i) => i - (slots.length - 1) / 2),
    deviation: 0.02 * slots.length,
  }));
}
