import { robustSigma } from '../geometry/statistics.ts';
import type { Segment } from './trace-stripe.ts';

const REACHES = [2, 4, 7, 12];
const AGREEMENT = 2;
const FADED = 0.7;
const FADE_LINES = 3;

/** The middle of the best parabola through the centres within `reach` lines (Savitzky and Golay). */
function parabolaAt(segment: Segment, index: number, reach: number): number {
  const middle = 3 * reach * reach + 3 * reach - 1;
  let sum = 0;
  for (let k = -reach; k <= reach; k++) sum += (middle - 5 * k * k) * segment[index + k].centre;
  return (3 * sum) / ((4 * reach * reach - 1) * (2 * reach + 3));
}

/** The scatter of the centres in pixels. Lines two apart are compared, as compression ties neighbours together. */
export function centreNoise(segments: Segment[]): number {
  const bends = segments.flatMap((segment) =>
    segment.slice(4).map((peak, i) => peak.centre - 2 * segment[i + 2].centre + segment[i].centre),
  );
  return bends.length > 0 ? robustSigma(bends) / Math.sqrt(6) : 0;
}

/**
 * Averages speckle along the stripe. Each centre takes the longest window that agrees with the shorter ones
 * within the noise, so corners stay sharp.
 */
export function smoothSegment(segment: Segment, noise: number): Segment {
  return segment.map((peak, index) => {
    const room = Math.min(index, segment.length - 1 - index);
    let { centre } = peak;
    let low = -Infinity;
    let high = Infinity;
    for (const reach of REACHES) {
      if (reach > room) break;
      const estimate = parabolaAt(segment, index, reach);
      const margin = AGREEMENT * noise * Math.sqrt(2.25 / (2 * reach + 1));
      low = Math.max(low, estimate - margin);
      high = Math.min(high, estimate + margin);
      if (low > high || Math.abs(estimate - peak.centre) > 4 * noise) break;
      centre = estimate;
    }
    return { ...peak, centre };
  });
}

/** Where a stripe fades out, an edge hides part of its width and the centre is false. */
export function withoutEnds(segment: Segment): Segment {
  const falseLines = (peaks: Segment): number => {
    const full = Math.max(...peaks.slice(0, 2 * FADE_LINES).map((peak) => peak.strength));
    return Math.min(FADE_LINES, 1 + peaks.findIndex((peak) => peak.strength >= FADED * full));
  };
  return segment.slice(falseLines(segment), -falseLines(segment.toReversed()));
}
