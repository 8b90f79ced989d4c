// Semi-global matching on census codes (Hirschmüller 2008; Zabih and Woodfill 1994), eight shifts at a time.
const SMALL_STEP: i16 = 7;
const LARGE_STEP: i16 = 60;
/** A little better than chance, so that a pixel whose partner is hidden is not forced onto a wrong one. */
const OFF_OBJECT: i16 = 13;
const NEVER: i16 = 0x3fff;

/** One bit for each of 28 neighbours that is darker, and a top bit; 0 where the f32 image is 0 (off the object). */
export function census(image: usize, width: i32, height: i32, codes: usize, stride: i32): void {
  for (let y = 3; y < height - 3; y++) {
    for (let next = 3; next < width - 3; next += 4) {
      const x = min(next, width - 7);
      const at = image + 4 * (y * width + x);
      const centre = v128.load(at);
      let code = i32x4.splat(1);
      for (let dy = -3; dy <= 3; dy++) {
        for (let dx = -3; dx <= 3; dx++) {
          if (((dx + dy) & 1) == 0 && abs(dx * dy) != 1) continue;
          code = i32x4.sub(i32x4.shl(code, 1), f32x4.lt(v128.load(at + 4 * (dy * width + dx)), centre));
        }
      }
      v128.store(codes + 4 * (y * stride + x), v128.and(code, f32x4.ne(centre, f32x4.splat(0))));
    }
  }
}

function differingBits(code: v128, others: v128): v128 {
  const bits = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(i8x16.popcnt(v128.xor(code, others))));
  return v128.bitselect(i32x4.splat(OFF_OBJECT), bits, i32x4.eq(others, i32x4.splat(0)));
}

function leastLane(values: v128): v128 {
  let least = i16x8.min_s(values, v128.shuffle<i16>(values, values, 4, 5, 6, 7, 0, 1, 2, 3));
  least = i16x8.min_s(least, v128.shuffle<i16>(least, least, 2, 3, 0, 1, 6, 7, 4, 5));
  return i16x8.min_s(least, v128.shuffle<i16>(least, least, 1, 0, 3, 2, 5, 4, 7, 6));
}

/** Carries one path a pixel further, in place, and adds it to `sums`. A path's least cost is kept at zero. */
function advance(path: usize, costs: usize, sums: usize, bytes: i32): void {
  const never = i16x8.splat(NEVER);
  let least = never;
  let before = never;
  let here = v128.load(path);
  for (let k = 0; k < bytes; k += 16) {
    const after = k + 16 < bytes ? v128.load(path + k, 16) : never;
    const beside = i16x8.min_s(
      v128.shuffle<i16>(before, here, 7, 8, 9, 10, 11, 12, 13, 14),
      v128.shuffle<i16>(here, after, 1, 2, 3, 4, 5, 6, 7, 8),
    );
    const entry = i16x8.min_s(i16x8.min_s(here, i16x8.splat(LARGE_STEP)), i16x8.add(beside, i16x8.splat(SMALL_STEP)));
    const cost = i16x8.add(entry, v128.load(costs + k));
    v128.store(path + k, cost);
    v128.store(sums + k, i16x8.add(v128.load(sums + k), cost));
    least = i16x8.min_s(least, cost);
    before = here;
    here = after;
  }
  least = leastLane(least);
  for (let k = 0; k < bytes; k += 16) v128.store(path + k, i16x8.sub(v128.load(path + k), least));
}

function clear(path: usize, bytes: i32): void {
  for (let k = 0; k < bytes; k += 16) v128.store(path + k, i16x8.splat(0));
}

/** The cheapest shift of one pixel. Also offers each shift to the right pixel it lands on. */
function cheapest(sums: usize, range: i32, rightCosts: usize, rightShifts: usize): i32 {
  let shifts = i16x8(0, 1, 2, 3, 4, 5, 6, 7);
  let least = i16x8.splat(NEVER);
  let best = shifts;
  for (let k = 0; k < 2 * range; k += 16) {
    const cost = v128.load(sums + k);
    best = v128.bitselect(shifts, best, i16x8.lt_s(cost, least));
    least = i16x8.min_s(least, cost);
    const held = v128.load(rightCosts + k);
    v128.store(rightShifts + k, v128.bitselect(shifts, v128.load(rightShifts + k), i16x8.lt_s(cost, held)));
    v128.store(rightCosts + k, i16x8.min_s(cost, held));
    shifts = i16x8.add(shifts, i16x8.splat(8));
  }
  const winners = v128.bitselect(best, i16x8.splat(NEVER), i16x8.eq(least, leastLane(least)));
  return i16x8.extract_lane_s(leastLane(winners), 0);
}

/** Writes the shifts of one row that the right image agrees with, and -1 elsewhere. */
function pickRow(left: usize, sums: usize, width: i32, range: i32, scratch: usize, shifts: usize): void {
  const rightShifts = scratch + 2 * (width + range);
  memory.fill(scratch, 0x3f, 2 * (width + range));
  for (let x = 0; x < width; x++) {
    const on = load<i32>(left + 4 * x) != 0;
    const best = on ? cheapest(sums + 2 * x * range, range, scratch + 2 * x, rightShifts + 2 * x) : -1;
    store<f32>(shifts + 4 * x, <f32>best);
  }
  for (let x = 0; x < width; x++) {
    const best = <i32>load<f32>(shifts + 4 * x);
    let shift: f32 = -1;
    if (best > 0 && best < range - 1 && abs(<i32>load<i16>(rightShifts + 2 * (x + best)) - best) <= 1) {
      const at = sums + 2 * (x * range + best);
      const below = <f32>(load<i16>(at - 2) - load<i16>(at));
      const above = <f32>(load<i16>(at + 2) - load<i16>(at));
      shift = <f32>best + (below - above) / (2 * max<f32>(1, max(below, above)));
    }
    store<f32>(shifts + 4 * x, shift);
  }
}

/**
 * For each left pixel, the shift in [0, range) to its partner in the right codes, whose rows are width + range long.
 * `range` is a multiple of 8; `sums` holds width · height · range zeroed i16; `paths` (width + 2) · range i16;
 * `scratch` 2 · (width + range) i16.
 */
export function searchShifts(
  left: usize,
  right: usize,
  width: i32,
  height: i32,
  range: i32,
  sums: usize,
  paths: usize,
  scratch: usize,
  shifts: usize,
): void {
  const bytes = 2 * range;
  const along = paths + width * bytes;
  const costs = along + bytes;
  for (let pass = 0; pass < 2; pass++) {
    memory.fill(paths, 0, (width + 1) * bytes);
    for (let row = 0; row < height; row++) {
      const y = pass ? height - 1 - row : row;
      for (let column = 0; column < width; column++) {
        const x = pass ? width - 1 - column : column;
        const code = load<i32>(left + 4 * (y * width + x));
        if (code == 0) {
          clear(along, bytes);
          clear(paths + x * bytes, bytes);
          continue;
        }
        const partners = right + 4 * (y * (width + range) + x);
        for (let k = 0; k < bytes; k += 16) {
          const low = differingBits(i32x4.splat(code), v128.load(partners + 2 * k));
          const high = differingBits(i32x4.splat(code), v128.load(partners + 2 * k, 16));
          v128.store(costs + k, i16x8.narrow_i32x4_s(low, high));
        }
        advance(along, costs, sums + (y * width + x) * bytes, bytes);
        advance(paths + x * bytes, costs, sums + (y * width + x) * bytes, bytes);
      }
      if (pass) pickRow(left + 4 * y * width, sums + y * width * bytes, width, range, scratch, shifts + 4 * y * width);
    }
  }
}
