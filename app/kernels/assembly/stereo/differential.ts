// The modified differential matching of Dimas et al., section 2.2. Over a window, with g the left image's x gradient,
//   right(x + shift + slopeX · u + slopeY · v) = gain · left + offset + g · (a + b · u + c · v)
// is linear in all five unknowns, whatever the gain; (a, b, c) / gain then corrects the shift and its two slopes.

/** f32 per match: shift (negative for none), slopeX, slopeY, deviation of the shift, correlation (0 without texture). */
const MATCH_BYTES = 20;
const MOST_STEPS = 5;
/** The variance of a window's gradient over that of its values. White noise has 0.5. */
const LEAST_ROUGHNESS: f32 = 0.11;

function total(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function gradientAt(at: usize): v128 {
  return f32x4.mul(f32x4.sub(v128.load(at + 4), v128.load(at - 4)), f32x4.splat(0.5));
}

/** Linear interpolation at four places of one row. */
function sampleRow(row: usize, places: v128): v128 {
  const whole = f32x4.floor(places);
  // Adding 2^23 leaves a whole number in the low bits: much quicker than the saturating conversion.
  const offsets = i32x4.shl(v128.and(f32x4.add(whole, f32x4.splat(8388608)), i32x4.splat(0x7fffff)), 2);
  const first = v128.load64_zero(row + i32x4.extract_lane(offsets, 0));
  const third = v128.load64_zero(row + i32x4.extract_lane(offsets, 2));
  const low = v128.load64_lane(row + i32x4.extract_lane(offsets, 1), first, 1);
  const high = v128.load64_lane(row + i32x4.extract_lane(offsets, 3), third, 1);
  const before = v128.shuffle<f32>(low, high, 0, 2, 4, 6);
  return addProduct(before, f32x4.sub(v128.shuffle<f32>(low, high, 1, 3, 5, 7), before), f32x4.sub(places, whole));
}

// The window's normal matrix over (left, g · u, g · v, g), with the offset eliminated, as L · D · Lᵀ.
let means = f32x4.splat(0);
let pivots = f32x4.splat(0);
let l10: f32 = 0;
let l20: f32 = 0;
let l30: f32 = 0;
let l21: f32 = 0;
let l31: f32 = 0;
let l32: f32 = 0;

/** Factors the normal matrix of the window whose first pixel is at `corner`. False where it has no texture. */
function factorWindow(corner: usize, stride: i32, side: i32): bool {
  const zero = f32x4.splat(0);
  const edge: f32 = 0.5 - <f32>side / 2;
  let sums = zero;
  let byLeft = zero;
  let byU = zero;
  let byV = zero;
  let byG = zero;
  for (let row = 0; row < side; row++) {
    const v = edge + <f32>row;
    let l = zero;
    let g = zero;
    let gu = zero;
    let ll = zero;
    let lg = zero;
    let lgu = zero;
    let gg = zero;
    let ggu = zero;
    let gguu = zero;
    let u = f32x4.add(f32x4.splat(edge), f32x4(0, 1, 2, 3));
    for (let at = corner + row * stride, end = at + 4 * side; at < end; at += 16) {
      const value = v128.load(at);
      const gradient = gradientAt(at);
      const moment = f32x4.mul(gradient, u);
      l = f32x4.add(l, value);
      g = f32x4.add(g, gradient);
      gu = f32x4.add(gu, moment);
      ll = addProduct(ll, value, value);
      lg = addProduct(lg, value, gradient);
      lgu = addProduct(lgu, value, moment);
      gg = addProduct(gg, gradient, gradient);
      ggu = addProduct(ggu, gradient, moment);
      gguu = addProduct(gguu, moment, moment);
      u = f32x4.add(u, f32x4.splat(4));
    }
    const withV = f32x4(1, 1, v, 1);
    const gRow = f32x4.mul(totals(lg, ggu, gg, gg), withV);
    sums = addProduct(sums, totals(l, gu, g, g), withV);
    byLeft = addProduct(byLeft, totals(ll, lgu, lg, lg), withV);
    byU = addProduct(byU, totals(lgu, gguu, ggu, ggu), withV);
    byV = addProduct(byV, gRow, f32x4.splat(v));
    byG = f32x4.add(byG, gRow);
  }
  means = f32x4.div(sums, f32x4.splat(<f32>(side * side)));
  byLeft = addProduct(byLeft, means, f32x4.splat(-f32x4.extract_lane(sums, 0)));
  byU = addProduct(byU, means, f32x4.splat(-f32x4.extract_lane(sums, 1)));
  byV = addProduct(byV, means, f32x4.splat(-f32x4.extract_lane(sums, 2)));
  byG = addProduct(byG, means, f32x4.splat(-f32x4.extract_lane(sums, 3)));
  // The slopes are damped, so that one lone edge in the window cannot swing them.
  const damping: f32 = 2 * f32x4.extract_lane(byG, 3);
  const d0 = f32x4.extract_lane(byLeft, 0);
  if (!(d0 > 1e-3 && damping > 1e-3)) return false;
  l10 = f32x4.extract_lane(byLeft, 1) / d0;
  l20 = f32x4.extract_lane(byLeft, 2) / d0;
  l30 = f32x4.extract_lane(byLeft, 3) / d0;
  const d1 = f32x4.extract_lane(byU, 1) + damping - l10 * l10 * d0;
  l21 = (f32x4.extract_lane(byU, 2) - l10 * l20 * d0) / d1;
  l31 = (f32x4.extract_lane(byU, 3) - l10 * l30 * d0) / d1;
  const d2 = f32x4.extract_lane(byV, 2) + damping - l20 * l20 * d0 - l21 * l21 * d1;
  l32 = (f32x4.extract_lane(byV, 3) - l20 * l30 * d0 - l21 * l31 * d1) / d2;
  const d3 = f32x4.extract_lane(byG, 3) - l30 * l30 * d0 - l31 * l31 * d1 - l32 * l32 * d2;
  pivots = f32x4(d0, d1, d2, d3);
  return d3 > 1e-3;
}

/** The totals of four vectors, one in each lane. */
function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7));
}

/**
 * False for a window that holds only smooth shading and the edge of what may be matched. Those stay with the lamp and
 * the camera while the surface turns, and would put a point deep inside the object.
 */
function hasTexture(corner: usize, stride: i32, side: i32): bool {
  const zero = f32x4.splat(0);
  let count = zero;
  let l = zero;
  let ll = zero;
  let g = zero;
  let gg = zero;
  for (let row = corner; row < corner + side * stride; row += stride) {
    for (let at = row; at < row + 4 * side; at += 16) {
      // Redrawing blends the edge into the pixel beside it, so two on each side must be there.
      const inside = f32x4.ne(f32x4.mul(v128.load(at - 8), v128.load(at + 8)), zero);
      const value = v128.and(inside, v128.load(at));
      const gradient = v128.and(inside, gradientAt(at));
      count = f32x4.add(count, v128.and(inside, f32x4.splat(1)));
      l = f32x4.add(l, value);
      ll = addProduct(ll, value, value);
      g = f32x4.add(g, gradient);
      gg = addProduct(gg, gradient, gradient);
    }
  }
  const n = total(count);
  return n * total(gg) - total(g) * total(g) > LEAST_ROUGHNESS * (n * total(ll) - total(l) * total(l));
}

/** Improves `match` in place, if a window of this side settles near it more precisely than any before. */
function matchWindow(
  left: usize,
  right: usize,
  width: i32,
  rightWidth: i32,
  x0: i32,
  y0: i32,
  side: i32,
  match: usize,
): void {
  const corner = left + 4 * (y0 * width + x0);
  if (!factorWindow(corner, 4 * width, side)) return;
  const edge: f32 = 0.5 - <f32>side / 2;
  const count = <f32>(side * side);
  let shift = load<f32>(match);
  let slopeX = load<f32>(match, 4);
  let slopeY = load<f32>(match, 8);
  for (let step = 0; step < MOST_STEPS; step++) {
    const centre = <f32>x0 - edge + shift;
    const reach = -edge * (1 + slopeX + abs(slopeY));
    if (!(centre - reach >= 0 && centre + reach < <f32>(rightWidth - 1) && slopeX > -0.7)) return;
    let r = f32x4.splat(0);
    let rr = r;
    let rl = r;
    let rg = r;
    let rgu = r;
    let rgv = r;
    for (let row = 0; row < side; row++) {
      const v = f32x4.splat(edge + <f32>row);
      const middle = addProduct(f32x4.splat(centre), v, f32x4.splat(slopeY));
      const rightRow = right + 4 * (y0 + row) * rightWidth;
      let u = f32x4.add(f32x4.splat(edge), f32x4(0, 1, 2, 3));
      for (let at = corner + 4 * row * width, end = at + 4 * side; at < end; at += 16) {
        const value = sampleRow(rightRow, addProduct(middle, u, f32x4.splat(1 + slopeX)));
        const weighted = f32x4.mul(value, gradientAt(at));
        r = f32x4.add(r, value);
        rr = addProduct(rr, value, value);
        rl = addProduct(rl, value, v128.load(at));
        rg = f32x4.add(rg, weighted);
        rgu = addProduct(rgu, weighted, u);
        rgv = addProduct(rgv, weighted, v);
        u = f32x4.add(u, f32x4.splat(4));
      }
    }
    const sum = total(r);
    const sides = addProduct(totals(rl, rgu, rgv, rg), means, f32x4.splat(-sum));
    const f0 = f32x4.extract_lane(sides, 0);
    const f1 = f32x4.extract_lane(sides, 1) - l10 * f0;
    const f2 = f32x4.extract_lane(sides, 2) - l20 * f0 - l21 * f1;
    const forward = f32x4(f0, f1, f2, f32x4.extract_lane(sides, 3) - l30 * f0 - l31 * f1 - l32 * f2);
    const scaled = f32x4.div(forward, pivots);
    const a = f32x4.extract_lane(scaled, 3);
    const c = f32x4.extract_lane(scaled, 2) - l32 * a;
    const b = f32x4.extract_lane(scaled, 1) - l21 * c - l31 * a;
    const gain = f32x4.extract_lane(scaled, 0) - l10 * b - l20 * c - l30 * a;
    if (!(gain > 0.05)) return;
    const factor: f32 = (1 + slopeX) / gain;
    const move = max<f32>(-1, min<f32>(1, a * factor));
    shift -= move;
    slopeX -= max<f32>(-0.2, min<f32>(0.2, b * factor));
    slopeY -= max<f32>(-0.2, min<f32>(0.2, c * factor));
    if (abs(shift - load<f32>(match)) > 2) return;
    if (abs(move) > (step < MOST_STEPS - 1 ? 0.04 : 0.15)) continue;
    const energy = total(rr) - (sum * sum) / count;
    const explained = min(energy, total(f32x4.mul(forward, scaled)));
    const deviation = factor * sqrt<f32>((energy - explained) / (count - 5) / f32x4.extract_lane(pivots, 3));
    if (deviation < load<f32>(match, 12)) {
      v128.store(match, f32x4(shift, slopeX, slopeY, deviation));
      store<f32>(match, hasTexture(corner, 4 * width, side) ? sqrt<f32>(explained / energy) : 0, 16);
    }
    return;
  }
}

/**
 * Gives a match the mean of the planes of those matches beside it, on even rows and columns, that pass near its start.
 * False if there is none: it is then on another surface, and needs a window of its own.
 */
function interpolate(matches: usize, columns: i32, rows: i32, column: i32, row: i32): bool {
  const match = matches + MATCH_BYTES * (row * columns + column);
  let sum = f32x4.splat(0);
  let correlation: f32 = 0;
  let settled: f32 = 0;
  let near = false;
  for (let y = row & ~1; y <= min(row + 1, rows - 1); y += 2) {
    for (let x = column & ~1; x <= min(column + 1, columns - 1); x += 2) {
      const other = matches + MATCH_BYTES * (y * columns + x);
      const rise = load<f32>(other, 4) * f32(column - x) + load<f32>(other, 8) * f32(row - y);
      const shift = load<f32>(other) + rise + rise;
      if (load<f32>(other) < 0 || abs(shift - load<f32>(match)) > 1.5) continue;
      near = true;
      if (load<f32>(other, 12) == Infinity) continue;
      sum = f32x4.add(sum, f32x4.replace_lane(v128.load(other), 0, shift));
      correlation += load<f32>(other, 16);
      settled++;
    }
  }
  if (settled > 0) {
    v128.store(match, f32x4.div(sum, f32x4.splat(settled)));
    store<f32>(match, correlation / settled, 16);
  }
  return near;
}

/**
 * Refines one match for each 2 × 2 pixels of the f32 left image. The window is 8 pixels wide, or 16 where that leaves
 * a deviation above `wanted`. A match that does not settle keeps its start, with an infinite deviation.
 * Windows overlap so much that most matches on odd rows and columns can be taken from their neighbours.
 */
export function refineShifts(
  left: usize,
  right: usize,
  width: i32,
  rightWidth: i32,
  height: i32,
  wanted: f32,
  matches: usize,
): void {
  const columns = width >> 1;
  const rows = height >> 1;
  for (let odd = 0; odd < 2; odd++) {
    for (let row = 0, match = matches; row < rows; row++) {
      for (let column = 0; column < columns; column++, match += MATCH_BYTES) {
        if (((row | column) & 1) != odd) continue;
        store<f32>(match, Infinity, 12);
        store<f32>(match, 0, 16);
        if (load<f32>(match) < 0 || (odd && interpolate(matches, columns, rows, column, row))) continue;
        const x = 2 * column + 1;
        const y = 2 * row + 1;
        const room = min(min(x, width - x) - 1, min(y, height - y));
        for (let half = 4; half <= min(8, room) && load<f32>(match, 12) > wanted; half += 4) {
          matchWindow(left, right, width, rightWidth, x - half, y - half, 2 * half, match);
        }
      }
    }
  }
}
