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
  STENCIL,
  spanAt,
  wrapColumn,
} from './layout';

// A thread's scratch: the sums of one knot cell, and the factors of one point.
const PRODUCTS: usize = 0;
const RIGHT: usize = 800;
const PAIRS_U: usize = 1312;
const BASIS_U: usize = 1392;
const PAIRS_V: usize = 1424;

/** Per point: 16 · its knot cell + 4 · the quarter of the cell along u + the quarter along v. */
export function locate(net: Net, records: usize, bins: usize, from: i32, to: i32): void {
  for (let k = from; k < to; k++) {
    const record = records + <usize>k * RECORD;
    const u = load<f64>(record, 32);
    const v = load<f64>(record, 40);
    const i = findSpan(net.axisU, u);
    const j = findSpan(net.axisV, v);
    const quarterU = min(3, <i32>(4 * localOf(spanAt(net.axisU, i), u)));
    const quarterV = min(3, <i32>(4 * localOf(spanAt(net.axisV, j), v)));
    store<i32>(bins + ((<usize>k) << 2), 16 * (i * net.spansV + j) + 4 * quarterU + quarterV);
  }
}

/** A counting sort. `starts` is zero on entry, has cells + 2 entries, and leaves cell c at [starts[c], starts[c + 1]). */
export function sortByCell(bins: usize, count: i32, cells: i32, starts: usize, order: usize): void {
  for (let k = 0; k < count; k++) {
    const at = starts + ((<usize>(load<i32>(bins + ((<usize>k) << 2)) >> 4)) << 2);
    store<i32>(at, load<i32>(at, 8) + 1, 8);
  }
  for (let cell = 0; cell < cells; cell++) {
    const at = starts + ((<usize>cell) << 2);
    store<i32>(at, load<i32>(at, 8) + load<i32>(at, 4), 8);
  }
  for (let k = 0; k < count; k++) {
    const at = starts + ((<usize>(load<i32>(bins + ((<usize>k) << 2)) >> 4)) << 2);
    const place = load<i32>(at, 4);
    store<i32>(order + ((<usize>place) << 2), k);
    store<i32>(at, place + 1, 4);
  }
}

/** The 10 distinct products of four values, each times `weight`, in the order of `pairIndex`. */
function storePairs(at: usize, first: v128, second: v128, weight: v128): void {
  const a = f64x2.mul(first, weight);
  const b = f64x2.mul(second, weight);
  v128.store(at, f64x2.mul(a, first));
  v128.store(at, f64x2.mul(b, second), 16);
  v128.store(at, f64x2.mul(low(a), second), 32);
  v128.store(at, f64x2.mul(high(a), second), 48);
  v128.store(at, f64x2.mul(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(first, second, 1, 3)), 64);
}

/** A hexadecimal digit for each (a, b), lowest first: 00 11 22 33 02 03 12 13 01 23. */
function pairIndex(a: i32, b: i32): usize {
  const digits: u32 = a < 2 ? 0x7618_5480 : 0x3975_9264;
  return <usize>((digits >> <u32>(16 * (a & 1) + 4 * b)) & 15);
}

function accumulate(at: usize, a: v128, b: v128): void {
  v128.store(at, fused(v128.load(at), a, b));
}

function addPoint(record: usize, spanU: usize, spanV: usize, scratch: usize): void {
  const weight = v128.load64_splat(record, 56);
  const x = f64x2.splat(localOf(spanU, load<f64>(record, 32)));
  const y = f64x2.splat(localOf(spanV, load<f64>(record, 40)));
  const u01 = basisPair(spanU, x);
  const u23 = basisPair(spanU + 16, x);
  const v01 = basisPair(spanV, y);
  const v23 = basisPair(spanV + 16, y);
  storePairs(scratch + PAIRS_U, u01, u23, weight);
  storePairs(scratch + PAIRS_V, v01, v23, f64x2.splat(1));
  for (let a: usize = 0; a < 10; a++) {
    const factor = v128.load64_splat(scratch + 8 * a, PAIRS_U);
    const row = scratch + PRODUCTS + 80 * a;
    accumulate(row, factor, v128.load(scratch, PAIRS_V));
    accumulate(row + 16, factor, v128.load(scratch, PAIRS_V + 16));
    accumulate(row + 32, factor, v128.load(scratch, PAIRS_V + 32));
    accumulate(row + 48, factor, v128.load(scratch, PAIRS_V + 48));
    accumulate(row + 64, factor, v128.load(scratch, PAIRS_V + 64));
  }
  v128.store(scratch, f64x2.mul(u01, weight), BASIS_U);
  v128.store(scratch, f64x2.mul(u23, weight), BASIS_U + 16);
  for (let a: usize = 0; a < 4; a++) {
    const factor = v128.load64_splat(scratch + 8 * a, BASIS_U);
    const xy = f64x2.mul(factor, v128.load(record));
    const z = f64x2.mul(factor, v128.load64_zero(record, 16));
    const row = scratch + RIGHT + 4 * NODE * a;
    accumulate(row, xy, low(v01));
    accumulate(row + 16, z, low(v01));
    accumulate(row + 32, xy, high(v01));
    accumulate(row + 48, z, high(v01));
    accumulate(row + 64, xy, low(v23));
    accumulate(row + 80, z, low(v23));
    accumulate(row + 96, xy, high(v23));
    accumulate(row + 112, z, high(v23));
  }
}

/** Adds a cell's sums to the equations of control point (a, b) of that cell. */
function scatter(scratch: usize, a: i32, b: i32, stencil: usize, right: usize): void {
  const sums = scratch + RIGHT + <usize>(4 * a + b) * NODE;
  v128.store(right, f64x2.add(v128.load(right), v128.load(sums)));
  v128.store(right, f64x2.add(v128.load(right, 16), v128.load(sums, 16)), 16);
  for (let c = 0; c < 4; c++) {
    const row = scratch + PRODUCTS + 80 * pairIndex(a, c);
    const at = stencil + <usize>(8 * (7 * (c - a + 3) + 3 - b));
    const first = v128.load64_lane(row + 8 * pairIndex(b, 1), v128.load64_zero(row + 8 * pairIndex(b, 0)), 1);
    const second = v128.load64_lane(row + 8 * pairIndex(b, 3), v128.load64_zero(row + 8 * pairIndex(b, 2)), 1);
    v128.store(at, f64x2.add(v128.load(at), first));
    v128.store(at, f64x2.add(v128.load(at, 16), second), 16);
  }
}

/**
 * Adds RᵀR and RᵀQ (section 3.1) for the control rows [from, to), in one pass over the points that reach them.
 * The 256 products of a point are those of 10 symmetric pairs along u with 10 along v.
 */
export function assemble(
  net: Net,
  records: usize,
  starts: usize,
  order: usize,
  stencil: usize,
  right: usize,
  from: i32,
  to: i32,
  scratch: usize,
): void {
  for (let i = max(0, from - 3); i < min(to, net.rows - 3); i++) {
    for (let j = 0; j < net.spansV; j++) {
      const cell = starts + ((<usize>(i * net.spansV + j)) << 2);
      const end = load<i32>(cell, 4);
      if (load<i32>(cell) == end) continue;
      for (let at: usize = 0; at < PAIRS_U; at += 16) v128.store(scratch + at, f64x2.splat(0));
      for (let k = load<i32>(cell); k < end; k++) {
        const record = records + <usize>load<i32>(order + ((<usize>k) << 2)) * RECORD;
        addPoint(record, spanAt(net.axisU, i), spanAt(net.axisV, j), scratch);
      }
      for (let a = max(0, from - i); a < min(4, to - i); a++) {
        for (let b = 0; b < 4; b++) {
          const node = <usize>((i + a) * net.columns + wrapColumn(j + b, net.columns));
          scatter(scratch, a, b, stencil + node * STENCIL, right + node * NODE);
        }
      }
    }
  }
}
