import { mean } from '../geometry/statistics.ts';
import type { Image } from '../image/image.ts';
import type { Pixel } from '../scan/camera.ts';
import { type Peak, PeakFinder } from './find-peaks.ts';
import { type Across, Glow, type LaserColour } from './glow.ts';

/** An unbroken piece of stripe: one peak on each of a run of lines. */
export type Segment = Peak[];

export interface StripeSearch {
  colour: LaserColour;
  across: Across;
  /** The part of each line in which to look; all of it by default. */
  spanOf?(line: number): [from: number, to: number];
}

const NOISE_MULTIPLE = 4;
const FAINTEST = 10;
const SHORTEST = 4;
/** Of a ridge's strength. */
const LEAST_TINT = 0.04;
/** A piece with less than this share of the best one's standing is sensor noise. */
const SPECK = 0.08;
/** The widest stripe is about twice this share of the image's longer side. */
const FLANK_SHARE = 1 / 64;

export const pixelOf = (peak: Peak, across: Across): Pixel =>
  across === 'rows' ? [peak.centre, peak.line] : [peak.line, peak.centre];

/** Continues each open segment with the nearest peak of the next line, and gives those that are now open. */
function extend(open: Segment[], peaks: Peak[], all: Segment[]): Segment[] {
  const free = new Set(open);
  return peaks.map((peak) => {
    let nearest: Segment | undefined;
    let least = Math.max(2, 0.6 * peak.width);
    for (const segment of free) {
      const jump = Math.abs(segment[segment.length - 1].centre - peak.centre);
      if (jump < least) [nearest, least] = [segment, jump];
    }
    const segment = nearest ?? [];
    if (!free.delete(segment)) all.push(segment);
    segment.push(peak);
    return segment;
  });
}

/** Every piece of stripe in a colour frame. The threshold follows the frame's own noise. */
export function traceStripe(lit: Image, unlit: Image | undefined, search: StripeSearch): Segment[] {
  const glow = new Glow(lit, unlit, search.colour, search.across);
  const flank = Math.max(8, Math.round(FLANK_SHARE * Math.max(lit.width, lit.height)));
  const finder = new PeakFinder(glow.values, flank, Math.max(FAINTEST, NOISE_MULTIPLE * glow.noise()));
  const segments: Segment[] = [];
  let open: Segment[] = [];
  for (let line = 0; line < glow.lines; line++) {
    const [first, last] = search.spanOf?.(line) ?? [0, glow.length];
    const from = Math.max(0, first - flank);
    const to = first < last ? Math.min(glow.length, last + flank) : from;
    glow.read(line, from, to);
    open = extend(open, finder.find(line, from, to), segments);
  }
  // Against an unlit frame, all the light that is left is the laser's.
  const isLaser = (segment: Segment): boolean =>
    unlit !== undefined || mean(segment.map((peak) => glow.tint(peak, flank) - LEAST_TINT * peak.strength)) > 0;
  return segments.filter((segment) => segment.length >= SHORTEST && isLaser(segment));
}

/** Long and bright pieces are the stripe itself; glints are short and reflections are dim. */
const standingOf = (segment: Segment): number =>
  mean(segment.map((peak) => peak.strength)) * Math.sqrt(Math.min(1, segment.length / 24));

/**
 * Drops reflections. A piece that runs mostly beside a much better one is its echo, and goes whole, so that it does
 * not come back where the stripe itself is hidden.
 */
export function withoutEchoes(segments: Segment[]): Segment[] {
  const ranked = segments.map((segment) => ({ segment, standing: standingOf(segment) }));
  const best = new Map<number, number>();
  const kept: Segment[] = [];
  for (const { segment, standing } of ranked.sort((a, b) => b.standing - a.standing)) {
    if (standing < SPECK * ranked[0].standing) break;
    const outshone = segment.filter((peak) => 0.75 * (best.get(peak.line) ?? 0) > standing).length;
    if (outshone > segment.length / 2) continue;
    for (const { line } of segment) if (!best.has(line)) best.set(line, standing);
    kept.push(segment);
  }
  return kept;
}
