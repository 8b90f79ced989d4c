import { gather } from '../../geometry/cloud.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { clamp, median } from '../../geometry/statistics.ts';
import { bridgeChains } from './bridge.ts';
import type { Contour, Point2, Profile } from './contour.ts';
import { fitContour } from './fit-contour.ts';
import { type Matches, matchPoints } from './matches.ts';
import { type Chain, orderNodes } from './order.ts';
import { areaOf, hasCrossing, polygonContour, polylineLength, sizeOf, withoutCrossings } from './outline.ts';
import { PointGrid } from './point-grid.ts';
import { apart, diagonalOf } from './point2.ts';
import { ProfileIndex } from './profile-index.ts';
import { type Sample, SampleBins } from './samples.ts';
import { measureBand, thinBand } from './thin.ts';

export interface TraceOptions {
  /** The RMS distance that the points may keep; the profile gets simpler as it grows. */
  toleranceMm: number;
  /** Gaps up to this share of the points' extent are bridged. */
  widestGap?: number;
  /** Whether to try other radii when the first leaves points out. It pays where all the points belong to the profile. */
  persist?: boolean;
  /** Changes the rough polygons before they are fitted. */
  amend?(guides: Profile): Profile;
}

/** More would only thicken the band. */
const MOST_POINTS_THINNED = 30_000;
const FEWEST_SAMPLES = 400;
const MOST_SAMPLES = 2000;
const LEAST_POINTS = 12;

const pointsOf = (chain: Chain): Point2[] => chain.nodes.map((node) => node.point);

/** How much longer the chains are than with only every third node. */
function zigzagOf(chains: Chain[]): number {
  const lengthBy = (stride: number): number =>
    chains.reduce(
      (sum, chain) =>
        sum + polylineLength(pointsOf(chain).filter((_, i, all) => i % stride === 0 || i === all.length - 1)),
      0,
    );
  return lengthBy(1) / lengthBy(3);
}

/** Scan lines and mesh rings project to clumps, which only a radius as wide as their pitch links into chains. */
function chainsOf(grid: PointGrid, least: number): { chains: Chain[]; radius: number } {
  for (let radius = least; ; radius *= 1.5) {
    const nodes = thinBand(grid, radius);
    const chains = orderNodes(nodes);
    const inLongChains = chains.reduce((sum, chain) => sum + (chain.nodes.length >= 10 ? chain.nodes.length : 0), 0);
    const linked = inLongChains >= 0.8 * chains.reduce((sum, chain) => sum + chain.nodes.length, 0);
    const isSmooth = radius === least || zigzagOf(chains) < 1.15;
    if ((linked && isSmooth) || radius > diagonalOf(grid.bounds) / 15) return { chains, radius };
  }
}

/** Rough polygons along a band of flat xy points, longest first, and how far from them the points may lie. */
export function traceGuides(
  points: Float64Array,
  widestGap = 0.05,
  coarseness = 1,
): { guides: Profile; reach: number } {
  if (points.length < 2 * LEAST_POINTS) return { guides: [], reach: 0 };
  const grid = new PointGrid(gather(points, 2, sampleIndices(points.length / 2, MOST_POINTS_THINNED)));
  const band = measureBand(grid);
  if (!(band.radius > 0)) return { guides: [], reach: 0 };
  const { chains, radius } = chainsOf(grid, coarseness * band.radius);
  const sound = chains.filter((chain) => chain.nodes.length > 2 || chain.nodes[0].radius < 2 * radius);
  const bridged = bridgeChains(sound, widestGap * diagonalOf(grid.bounds))
    .filter((chain) => chain.nodes.length > 3)
    .map((chain) => ({ chain, length: polylineLength(pointsOf(chain)) }))
    .sort((a, b) => b.length - a.length);
  const guides = bridged
    .filter(({ chain, length }) => chain.closed || length > 0.05 * bridged[0].length)
    .map(({ chain }) => polygonContour(pointsOf(chain), chain.closed));
  return { guides, reach: Math.max(4 * band.width, 0.5 * radius) };
}

/** For samples that no tidy curve describes: a polygon with ever fewer corners, until it does not cross itself. */
function plainPolygon(samples: Sample[], closed: boolean): Contour | undefined {
  for (let stride = Math.ceil(samples.length / 200); samples.length / stride >= 4; stride *= 2) {
    const corners = samples.filter((_, i) => i % stride === 0).map((sample) => sample.point);
    const polygon = polygonContour(corners, closed);
    if (!hasCrossing([polygon])) return polygon;
  }
  return undefined;
}

/** Relaxes the fit until the contour does not cross itself. */
function soundContour(
  bins: SampleBins,
  closed: boolean,
  sigma: number,
  slack: number,
  stretch: number,
): Contour | undefined {
  for (const relaxed of [slack, 3 * slack, 9 * slack]) {
    const samples = bins.samples(sigma, relaxed);
    if (samples.length < (closed ? 5 : 3)) return undefined;
    const pitch = median(samples.slice(1).map((sample, i) => apart(sample.point, samples[i].point)));
    const deviation = 1 / Math.sqrt(median(samples.map((sample) => sample.weight)));
    const limits = { reach: 3 * Math.max(stretch, pitch) + 3 * sigma, miss: sigma + 5 * deviation };
    const contour = fitContour(samples, closed, limits);
    const encloses = contour && (!closed || Math.abs(areaOf(contour)) > limits.miss ** 2);
    if (encloses && !hasCrossing([contour])) return contour;
  }
  return plainPolygon(bins.samples(sigma, slack), closed);
}

/** The error of shape that a fit may keep, given the points' scatter. */
export const slackOf = (sigma: number, toleranceMm: number, size: number): number =>
  Math.max(0.12 * sigma, 0.15 * Math.sqrt(Math.max(0, toleranceMm ** 2 - sigma ** 2)), 2e-6 * size);

/**
 * Fits each contour of the matched profile afresh to its points, which are at `moved` (flat xy, one per match) and
 * scatter by `sigma`. A contour with too few points, or one that would cross an earlier one, is left out.
 */
export function refitProfile(matches: Matches, moved: Float64Array, sigma: number, toleranceMm: number): Profile {
  const { profile, lengths } = matches.index;
  const total = lengths.reduce((sum, length) => sum + length);
  const samples = clamp(moved.length / 16, FEWEST_SAMPLES, MOST_SAMPLES);
  const stretches = lengths.map((length) => Math.min(length / 24, Math.max(total / samples, 1.5 * sigma)));
  const bins = stretches.map((stretch) => new SampleBins(stretch));
  for (const [k, contour] of matches.contours.entries())
    bins[contour].add(matches.along[k], moved[2 * k], moved[2 * k + 1]);
  const slack = slackOf(sigma, toleranceMm, sizeOf(profile));
  const fitted = profile.flatMap(({ closed }, i) => soundContour(bins[i], closed, sigma, slack, stretches[i]) ?? []);
  return withoutCrossings(fitted);
}

function traceAt(points: Float64Array, options: TraceOptions, coarseness: number): { profile: Profile; reach: number } {
  let { guides: profile, reach } = traceGuides(points, options.widestGap, coarseness);
  profile = options.amend?.(profile) ?? profile;
  // The polygons cut corners and follow the noise, so the first fit only puts the points in better order.
  for (let pass = 0; pass < 2 && profile.length > 0; pass++) {
    const matches = matchPoints(new ProfileIndex(profile), points, reach);
    profile = refitProfile(matches, gather(points, 2, matches.indices), matches.sigma, options.toleranceMm);
    reach = Math.max(4 * matches.sigma, 0.5 * reach);
  }
  return { profile, reach };
}

/** The share of the points that the longest contour and the closed ones leave out, plus a little for each gap in them. */
function missedBy(profile: Profile, points: Float64Array, reach: number): number {
  if (profile.length === 0) return 1;
  const index = new ProfileIndex(profile.filter((contour, i) => i === 0 || contour.closed));
  const few = sampleIndices(points.length / 2, 3000);
  const isHeld = (i: number): boolean =>
    index.locate(points[2 * i], points[2 * i + 1], reach) && Math.hypot(index.distance, index.beyond) < reach;
  const gaps = index.profile
    .flatMap(({ segments }) => segments)
    .filter((segment) => segment.kind === 'line' && segment.inferred);
  return 1 - few.filter(isHeld).length / few.length + 0.007 * gaps.length;
}

/** From an unordered band of flat xy points to contours, in no particular sense of rotation (Kantz, chapter 4). */
export function traceProfile(points: Float64Array, options: TraceOptions): Profile {
  let { profile: best, reach } = traceAt(points, options, 1);
  let missed = options.persist ? missedBy(best, points, reach) : 0;
  for (const coarseness of [1.6, 0.65, 2.5]) {
    if (missed < 0.02) break;
    const { profile } = traceAt(points, options, coarseness);
    const own = missedBy(profile, points, reach);
    if (own < 0.8 * missed) [best, missed] = [profile, own];
  }
  return best;
}
