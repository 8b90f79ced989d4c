export type Interval = [number, number];

export const domainOf = (knots: Float64Array, degree: number): Interval => [
  knots[degree],
  knots[knots.length - degree - 1],
];

/** How many control points these knots take, with the repeated ones of a periodic form. */
export const controlCount = (knots: Float64Array, degree: number): number => knots.length - degree - 1;

/** The non-empty span i with knots[i] ≤ t < knots[i + 1]; the first or the last one for a t outside the domain. */
export function findSpan(knots: Float64Array, degree: number, t: number): number {
  let low = degree;
  let high = knots.length - degree - 1;
  while (knots[low + 1] === knots[low]) low++;
  while (knots[high - 1] === knots[high]) high--;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (t < knots[middle]) high = middle;
    else low = middle;
  }
  return low;
}

/** `spans + 1` values in equal steps, both ends included. */
export function evenBreaks(spans: number, start = 0, end = 1): number[] {
  return Array.from({ length: spans + 1 }, (_, i) => (i === spans ? end : start + ((end - start) * i) / spans));
}

/** From ascending breaks that include both ends of the domain. Repeat an inner break to lower the continuity there. */
export function clampedKnots(breaks: ArrayLike<number>, degree: number): Float64Array {
  const last = breaks.length - 1;
  return Float64Array.from(
    { length: last + 1 + 2 * degree },
    (_, i) => breaks[Math.min(last, Math.max(0, i - degree))],
  );
}

/** From ascending breaks over one period, both ends included. There is one distinct control point per span. */
export function periodicKnots(breaks: ArrayLike<number>, degree: number): Float64Array {
  const spans = breaks.length - 1;
  const period = breaks[spans] - breaks[0];
  return Float64Array.from({ length: spans + 1 + 2 * degree }, (_, i) => {
    if (i >= degree && i <= degree + spans) return breaks[i - degree];
    const turns = Math.floor((i - degree) / spans);
    return breaks[i - degree - turns * spans] + turns * period;
  });
}

/** Clamped and evenly spaced on [0, 1], for `count` control points. */
export const uniformKnots = (count: number, degree: number): Float64Array =>
  clampedKnots(evenBreaks(count - degree), degree);

/** Breaks that give each span an equal share of the ascending `parameters`, so that no span is without data. */
export function averagedBreaks(parameters: ArrayLike<number>, spans: number): number[] {
  const last = parameters.length - 1;
  return evenBreaks(spans, 0, last).map((place) => {
    const below = Math.floor(place);
    return below === last
      ? parameters[last]
      : parameters[below] + (place - below) * (parameters[below + 1] - parameters[below]);
  });
}

/** The distinct knots of the domain, both ends included. */
export function breaksOf(knots: Float64Array, degree: number): number[] {
  return [...new Set(knots.subarray(degree, knots.length - degree))];
}

export const multiplicityOf = (knots: Float64Array, t: number): number =>
  knots.includes(t) ? knots.lastIndexOf(t) - knots.indexOf(t) + 1 : 0;

export const isClamped = (knots: Float64Array, degree: number): boolean =>
  knots[0] === knots[degree] && knots[knots.length - 1] === knots[knots.length - 1 - degree];

/** The parameter at which each control point pulls hardest. */
export function grevilleOf(knots: Float64Array, degree: number): Float64Array {
  return Float64Array.from({ length: controlCount(knots, degree) }, (_, i) => {
    let sum = 0;
    for (let k = 1; k <= degree; k++) sum += knots[i + k];
    return sum / degree;
  });
}

export function wrapInto(t: number, start: number, end: number): number {
  return t >= start && t <= end ? t : t - (end - start) * Math.floor((t - start) / (end - start));
}
