import {
  basisPair,
  findSpan,
  fused,
  high,
  localOf,
  low,
  Net,
  NODE,
  RECORD,
  slopePair,
  spanAt,
  total,
  wrapColumn,
} from './layout';

const MOST_STEPS = 16;
/** The longest step in either parameter. */
const REACH = 0.1;
/** Keeps a point off a pole, where there is no normal. */
const OFF_POLE = 1e-6;
const TURN = 2 * Math.PI;

// The surface less the measured point, and the tangents, each as (x, y) and (z, 0).
let gapXY = f64x2(0, 0);
let gapZ = f64x2(0, 0);
let alongUXY = f64x2(0, 0);
let alongUZ = f64x2(0, 0);
let alongVXY = f64x2(0, 0);
let alongVZ = f64x2(0, 0);
let nextU: f64 = 0;
let nextV: f64 = 0;

function blend(first: v128, second: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(fused(f64x2.mul(low(first), a), high(first), b), fused(f64x2.mul(low(second), c), high(second), d));
}

function evaluate(net: Net, points: usize, record: usize, u: f64, v: f64): void {
  const i = findSpan(net.axisU, u);
  const j = findSpan(net.axisV, v);
  const spanU = spanAt(net.axisU, i);
  const spanV = spanAt(net.axisV, j);
  const x = f64x2.splat(localOf(spanU, u));
  const y = f64x2.splat(localOf(spanV, v));
  const u01 = basisPair(spanU, x);
  const u23 = basisPair(spanU + 16, x);
  const du01 = slopePair(spanU, x);
  const du23 = slopePair(spanU + 16, x);
  const pitch = <usize>net.columns * NODE;
  const zero = f64x2.splat(0);
  let sXY = f64x2.neg(v128.load(record));
  let sZ = f64x2.neg(v128.load64_zero(record, 16));
  let uXY = zero;
  let uZ = zero;
  let vXY = zero;
  let vZ = zero;
  for (let half = 0; half < 2; half++) {
    const values = basisPair(spanV + <usize>(16 * half), y);
    const slopes = slopePair(spanV + <usize>(16 * half), y);
    for (let lane = 0; lane < 2; lane++) {
      const value = lane ? high(values) : low(values);
      const slope = lane ? high(slopes) : low(slopes);
      const a = points + <usize>i * pitch + <usize>wrapColumn(j + 2 * half + lane, net.columns) * NODE;
      const b = a + pitch;
      const c = b + pitch;
      const d = c + pitch;
      const xy = blend(u01, u23, v128.load(a), v128.load(b), v128.load(c), v128.load(d));
      const z = blend(u01, u23, v128.load(a, 16), v128.load(b, 16), v128.load(c, 16), v128.load(d, 16));
      sXY = fused(sXY, value, xy);
      sZ = fused(sZ, value, z);
      vXY = fused(vXY, slope, xy);
      vZ = fused(vZ, slope, z);
      uXY = fused(uXY, value, blend(du01, du23, v128.load(a), v128.load(b), v128.load(c), v128.load(d)));
      uZ = fused(uZ, value, blend(du01, du23, v128.load(a, 16), v128.load(b, 16), v128.load(c, 16), v128.load(d, 16)));
    }
  }
  gapXY = sXY;
  gapZ = sZ;
  alongUXY = f64x2.mul(uXY, v128.load64_splat(spanU, 8));
  alongUZ = f64x2.mul(uZ, v128.load64_splat(spanU, 8));
  alongVXY = f64x2.mul(vXY, v128.load64_splat(spanV, 8));
  alongVZ = f64x2.mul(vZ, v128.load64_splat(spanV, 8));
}

function inner(aXY: v128, aZ: v128, bXY: v128, bZ: v128): f64 {
  return total(fused(f64x2.mul(aXY, bXY), aZ, bZ));
}

/** The measured point's offset along Su × Sv, times the length of that. */
function outwardOffset(): f64 {
  const ux = f64x2.extract_lane(alongUXY, 0);
  const uy = f64x2.extract_lane(alongUXY, 1);
  const uz = f64x2.extract_lane(alongUZ, 0);
  const vx = f64x2.extract_lane(alongVXY, 0);
  const vy = f64x2.extract_lane(alongVXY, 1);
  const vz = f64x2.extract_lane(alongVZ, 0);
  return -inner(f64x2(uy * vz - uz * vy, uz * vx - ux * vz), f64x2(ux * vy - uy * vx, 0), gapXY, gapZ);
}

function limit(t: f64, lowest: f64, highest: f64): f64 {
  return t > lowest ? min(t, highest) : lowest;
}

/** Near a pole the step is taken in the plane of which (u, v) are polar coordinates, so that it can cross the pole. */
function step(net: Net, u: f64, v: f64, du: f64, dv: f64): void {
  const side: f64 = net.poleAtStart && u < REACH ? 1 : net.poleAtEnd && u > 1 - REACH ? -1 : 0;
  if (side != 0) {
    const radius = side > 0 ? u : 1 - u;
    const outward = radius + side * limit(du, -REACH, REACH);
    const round = limit(radius * TURN * dv, -REACH, REACH);
    const reached = sqrt(outward * outward + round * round);
    nextU = side > 0 ? reached : 1 - reached;
    nextV = v + Math.atan2(round, outward) / TURN;
  } else {
    const shortening = min(1.0, REACH / max(abs(du), abs(dv)));
    nextU = u + shortening * du;
    nextV = v + shortening * dv;
  }
  nextU = limit(nextU, net.poleAtStart ? OFF_POLE : 0, net.poleAtEnd ? 1 - OFF_POLE : 1);
  nextV = limit(net.wraps ? nextV - floor(nextV) : nextV, 0, 1);
}

function projectPoint(net: Net, points: usize, record: usize, shortStep: f64): void {
  step(net, load<f64>(record, 32), load<f64>(record, 40), 0, 0);
  let u = nextU;
  let v = nextV;
  let du: f64 = 0;
  let dv: f64 = 0;
  let closest = Infinity;
  let distance: f64 = 0;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    evaluate(net, points, record, nextU, nextV);
    const squared = inner(gapXY, gapZ, gapXY, gapZ);
    if (!(squared < closest)) {
      du *= 0.4;
      dv *= 0.4;
      step(net, u, v, du, dv);
      continue;
    }
    closest = squared;
    u = nextU;
    v = nextV;
    const e = inner(alongUXY, alongUZ, alongUXY, alongUZ);
    const f = inner(alongUXY, alongUZ, alongVXY, alongVZ);
    const g = inner(alongVXY, alongVZ, alongVXY, alongVZ);
    const pullU = -inner(gapXY, gapZ, alongUXY, alongUZ);
    const pullV = -inner(gapXY, gapZ, alongVXY, alongVZ);
    const determinant = e * g - f * f;
    const offset = outwardOffset();
    distance = copysign(sqrt(squared), offset);
    if (!(determinant > 0)) break;
    du = (g * pullU - f * pullV) / determinant;
    dv = (e * pullV - f * pullU) / determinant;
    const heldU = (u == 0 && du < 0) || (u == 1 && du > 0);
    const heldV = !net.wraps && ((v == 0 && dv < 0) || (v == 1 && dv > 0));
    if (heldU || heldV) {
      du = heldU ? 0 : pullU / e;
      dv = heldV ? 0 : pullV / g;
    }
    step(net, u, v, du, dv);
    if (du * pullU + dv * pullV > shortStep * shortStep) continue;
    // What is left of the step is too short for curvature to tell, so the tangent plane gives the distance.
    if (!heldU && !heldV) distance = offset / sqrt(determinant);
    u = nextU;
    v = nextV;
    break;
  }
  store<f64>(record, u, 32);
  store<f64>(record, v, 40);
  store<f64>(record, distance, 48);
}

/** Moves each point's (u, v) to the foot of its perpendicular by damped Gauss-Newton steps, and stores its distance. */
export function project(net: Net, points: usize, records: usize, shortStep: f64, from: i32, to: i32): void {
  for (let k = from; k < to; k++) projectPoint(net, points, records + <usize>k * RECORD, shortStep);
}
