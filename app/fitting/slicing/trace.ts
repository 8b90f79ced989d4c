import { gather } from '../../geometry/cloud.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { median } from '../../geometry/statistics.ts';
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
import { type Band, measureBand, thinBand } from './thin.ts';

export interface TraceOptions {
  /** The RMS distance that the points may keep; the profile gets simpler as it grows. */
  toleranceMm: number;
  /** Gaps up to this share of the points' extent are bridged. */
  widestGap?: number;
}

/** More would only thicken the band. */
const MOST_POINTS_THINNED = 30_000;
const MOST_SAMPLES = 2000;
const LEAST_POINTS = 12;

const pointsOf = (chain: Chain): Point2[] => chain.nodes.map((node) => node.point);

/** Scan lines and mesh rings project to clumps, which only a radius as wide as their pitch links into chains. */
function chainsOf(grid: PointGrid, band: Band): { chains: Chain[]; radius: number } {
  for (let radius = band.radius; ; radius *= 1.5) {
    const nodes = thinBand(grid, radius);
    const chains = orderNodes(nodes);
    const inLongChains = chains.reduce((sum, chain) => sum + (chain.nodes.length >= 10 ? chain.nodes.length : 0), 0);
    const linked = inLongChains >= 0.8 * chains.reduce((sum, chain) => sum + chain.nodes.length, 0);
    if (linked || radius > diagonalOf(grid.bounds) / 15) return { chains, radius };
  }
}

/** Rough polygons along a band of flat xy points, longest first, and how far from them the points may lie. */
export function traceGuides(points: Float64Array, widestGap = 0.05): { guides: Profile; reach: number } {
  if (points.length < 2 * LEAST_POINTS) return { guides: [], reach: 0 };
  const grid = new PointGrid(gather(points, 2, sampleIndices(points.length / 2, MOST_POINTS_THINNED)));
  const band = measureBand(grid);
  if (!(band.radius > 0)) return { guides: [], reach: 0 };
  const { chains, radius } = chainsOf(grid, band);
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
  const stretches = lengths.map((length) => Math.min(length / 24, Math.max(total / MOST_SAMPLES, 1.5 * sigma)));
  const bins = stretches.map((stretch) => new SampleBins(stretch));
  for (const [k, contour] of matches.contours.entries())
    bins[contour].add(matches.along[k], moved[2 * k], moved[2 * k + 1]);
  const slack = slackOf(sigma, toleranceMm, sizeOf(profile));
  const fitted = profile.flatMap(({ closed }, i) => soundContour(bins[i], closed, sigma, slack, stretches[i]) ?? []);
  return withoutCrossings(fitted);
}

/** From an unordered band of flat xy points to contours, in no particular sense of rotation (Kantz, chapter 4). */
export function traceProfile(points: Float64Array, { toleranceMm, widestGap }: TraceOptions): Profile {
  let { guides: profile, reach } = traceGuides(points, widestGap);
  // The polygons cut corners and follow the noise, so the first fit only puts the points in better order.
  for (let pass = 0; pass < 2 && profile.length > 0; pass++) {
    const matches = matchPoints(new ProfileIndex(profile), points, reach);
    profile = refitProfile(matches, gather(points, 2, matches.indices), matches.sigma, toleranceMm);
    reach = Math.max(4 * matches.sigma, 0.5 * reach);
  }
  return profile;
}
