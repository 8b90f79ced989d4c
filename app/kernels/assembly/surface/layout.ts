// The layouts that app/fitting/surface/solve/layout.ts writes.

/** A control point, or any vector of the linear system: x, y, z and a zero. */
export const NODE: usize = 32;
/** One row of the normal matrix: 7 × 7 couplings, by rows, with the control point itself in the middle. */
export const STENCIL: usize = 392;
/** A measured point: x, y, z, confidence, u, v, signed distance, weight. */
export const RECORD: usize = 64;
/** A knot span: its start, 1 / its width, then for each power of the local parameter the four basis coefficients. */
const SPAN: usize = 144;
/** An axis starts with the first span of each of this many equal stretches of [0, 1], and one for 1 itself. */
const BUCKETS = 1024;
const SPANS_AT: usize = 4112;

@unmanaged
export class Net {
  axisU: usize;
  axisV: usize;
  rows: i32;
  columns: i32;
  spansV: i32;
  wraps: i32;
  poleAtStart: i32;
  poleAtEnd: i32;
}

export function spanAt(axis: usize, span: i32): usize {
  return axis + SPANS_AT + <usize>span * SPAN;
}

export function findSpan(axis: usize, t: f64): i32 {
  let span = load<i32>(axis + ((<usize>(<i32>(t * BUCKETS))) << 2));
  while (t >= load<f64>(spanAt(axis, span), SPAN)) span++;
  return span;
}

/** Where t lies in its span, 0 to 1. */
export function localOf(span: usize, t: f64): f64 {
  return (t - load<f64>(span)) * load<f64>(span, 8);
}

/** a + b · c */
export function fused(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

/** Two of the four basis functions: the first pair at `span`, the second at `span + 16`. */
export function basisPair(span: usize, x: v128): v128 {
  const upper = fused(v128.load(span, 80), v128.load(span, 112), x);
  return fused(v128.load(span, 16), fused(v128.load(span, 48), upper, x), x);
}

/** Their derivatives in the local parameter. */
export function slopePair(span: usize, x: v128): v128 {
  const upper = fused(v128.load(span, 80), v128.load(span, 112), f64x2.mul(x, f64x2.splat(1.5)));
  return fused(v128.load(span, 48), upper, f64x2.add(x, x));
}

export function low(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 0, 0);
}

export function high(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 1);
}

export function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function wrapColumn(column: i32, columns: i32): i32 {
  return column < 0 ? column + columns : column >= columns ? column - columns : column;
}
