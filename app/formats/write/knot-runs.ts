/** A knot vector as CAD kernels hold it: each distinct value once, with how often it repeats. */
export function knotRuns(knots: Float64Array): { values: number[]; repeats: number[] } {
  const same = 1e-12 * (knots[knots.length - 1] - knots[0]);
  const values: number[] = [];
  const repeats: number[] = [];
  for (const knot of knots) {
    if (values.length > 0 && knot - values[values.length - 1] <= same) repeats[repeats.length - 1]++;
    else {
      values.push(knot);
      repeats.push(1);
    }
  }
  return { values, repeats };
}
