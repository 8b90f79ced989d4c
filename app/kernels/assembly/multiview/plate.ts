// A thin plate on a net whose vertices each list six i32 neighbours, padded with themselves.
// Every f32 array has one number for each vertex and is padded with zeros to a multiple of four.
import { addProduct } from './scene';

function total(lanes: v128): f64 {
  const pairs = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return <f64>(f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1));
}

/** For each vertex, the sum over its neighbours of their value less its own. */
export function sumDifferences(neighbours: usize, count: i32, values: usize, out: usize): void {
  for (let at = 0; at < 4 * count; at += 4, neighbours += 24) {
    const a = load<f32>(values + 4 * load<u32>(neighbours)) + load<f32>(values + 4 * load<u32>(neighbours, 4));
    const b = load<f32>(values + 4 * load<u32>(neighbours, 8)) + load<f32>(values + 4 * load<u32>(neighbours, 12));
    const c = load<f32>(values + 4 * load<u32>(neighbours, 16)) + load<f32>(values + 4 * load<u32>(neighbours, 20));
    store<f32>(out + at, a + b + c - load<f32>(values + at) * 6);
  }
}

/**
 * One step of conjugate gradients on (weights + D · stiffness · D) · heights = right side, where D is `sumDifferences`,
 * with `scales` as the preconditioner. `size` is residual · scales · residual; returns its next value.
 */
export function conjugateStep(
  neighbours: usize,
  count: i32,
  weights: usize,
  stiffness: usize,
  scales: usize,
  heights: usize,
  residual: usize,
  direction: usize,
  bends: usize,
  applied: usize,
  size: f64,
): f64 {
  const bytes = 4 * count;
  sumDifferences(neighbours, count, direction, bends);
  for (let at = 0; at < bytes; at += 16)
    v128.store(bends + at, f32x4.mul(v128.load(bends + at), v128.load(stiffness + at)));
  sumDifferences(neighbours, count, bends, applied);
  let curvature = f32x4.splat(0);
  for (let at = 0; at < bytes; at += 16) {
    const value = addProduct(v128.load(applied + at), v128.load(weights + at), v128.load(direction + at));
    v128.store(applied + at, value);
    curvature = addProduct(curvature, value, v128.load(direction + at));
  }
  const step = f32x4.splat(<f32>(size / total(curvature)));
  let nextSize = f32x4.splat(0);
  for (let at = 0; at < bytes; at += 16) {
    const left = f32x4.sub(v128.load(residual + at), f32x4.mul(step, v128.load(applied + at)));
    v128.store(residual + at, left);
    v128.store(heights + at, addProduct(v128.load(heights + at), step, v128.load(direction + at)));
    nextSize = addProduct(nextSize, f32x4.mul(left, left), v128.load(scales + at));
  }
  const carried = f32x4.splat(<f32>(total(nextSize) / size));
  for (let at = 0; at < bytes; at += 16) {
    const scaled = f32x4.mul(v128.load(scales + at), v128.load(residual + at));
    v128.store(direction + at, addProduct(scaled, carried, v128.load(direction + at)));
  }
  return total(nextSize);
}
