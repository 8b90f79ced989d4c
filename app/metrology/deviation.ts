import { mean, quantile, rms } from '../geometry/statistics.ts';

/** Of signed distances in millimetres, positive outside the reference. */
export interface Deviation {
  points: number;
  mean: number;
  rms: number;
  /** The median, 95th percentile and greatest of the distances, whatever their sign. */
  median: number;
  p95: number;
  max: number;
  /** The signed extremes. */
  lowest: number;
  highest: number;
}

/** Equal bins from -`range` to `range`. */
export interface Histogram {
  range: number;
  counts: number[];
  below: number;
  above: number;
}

export interface Band {
  /** The half-width, mm. */
  tolerance: number;
  /** The shares of the points within the band, under it and over it. */
  within: number;
  below: number;
  above: number;
  /** The share within the band that passes. */
  required: number;
  pass: boolean;
}

/** A scan always has a few points in the tails of its noise, so a part does not fail on those alone. */
export const REQUIRED_SHARE = 0.99;

/** NaN marks a point that has no distance; every summary here leaves those out. */
const known = (distances: Float32Array): Float32Array =>
  distances.every(Number.isFinite) ? distances : distances.filter(Number.isFinite);

export function summariseDeviation(distances: Float32Array): Deviation {
  const signed = known(distances);
  const sizes = signed.map(Math.abs);
  const lowest = signed.reduce((least, value) => Math.min(least, value), Infinity);
  const highest = signed.reduce((most, value) => Math.max(most, value), -Infinity);
  return {
    points: signed.length,
    mean: mean(signed),
    rms: rms(signed),
    median: quantile(sizes, 0.5),
    p95: quantile(sizes, 0.95),
    max: Math.max(-lowest, highest),
    lowest,
    highest,
  };
}

/** The next of 1, 1.5, 2, 3, 5 and their tens, hundreds and tenths. */
export function roundUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  const step = [1, 1.5, 2, 3, 5].find((factor) => factor * decade >= value * (1 - 1e-9)) ?? 10;
  return Number((step * decade).toPrecision(2));
}

/** A round range for the map and the histogram, which holds nearly every point and the band. */
export function deviationRange({ p95 }: Deviation, bandMm = 0): number {
  return roundUp(Math.max(1.5 * p95 || 0, 1.25 * bandMm, 0.001));
}

export function histogramOf(distances: Float32Array, range: number, bins = 40): Histogram {
  const histogram = { range, counts: new Array<number>(bins).fill(0), below: 0, above: 0 };
  for (const distance of known(distances)) {
    if (distance < -range) histogram.below++;
    else if (distance > range) histogram.above++;
    else histogram.counts[Math.min(bins - 1, Math.floor(((distance + range) / (2 * range)) * bins))]++;
  }
  return histogram;
}

export function judgeBand(distances: Float32Array, tolerance: number, required = REQUIRED_SHARE): Band {
  const { counts, below, above } = histogramOf(distances, tolerance, 1);
  const total = counts[0] + below + above || 1;
  const within = counts[0] / total;
  return { tolerance, within, below: below / total, above: above / total, required, pass: within >= required };
}
