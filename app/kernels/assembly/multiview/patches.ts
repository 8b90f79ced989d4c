// Differential matching over all the views that see a small square of surface, in colour (one channel a lane).
// If the true surface lies h above the square, a view in the direction (s, 1) sees the texture moved by h · s.
// So each view is compared with the mean of all, after its own gain, offset and ramp of shading are taken out.
import { addProduct, nearestWhole, pixelX, pixelY, project, VIEW_BYTES } from './scene';

const SIDE = 8;
const PATCH_BYTES = 16 * SIDE * SIDE;
/** After the samples of a view, f32: prior weight, weight, the two parts of s, residual energy, gain, own energy. */
const SLOT_BYTES = PATCH_BYTES + 32;
const LEAST_FACING: f32 = 0.3;

function colourTotal(lanes: v128): f32 {
  return f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1) + f32x4.extract_lane(lanes, 2);
}

function product(a: usize, b: usize): f32 {
  let even = f32x4.splat(0);
  let odd = even;
  for (let k = 0; k < PATCH_BYTES; k += 32) {
    even = addProduct(even, v128.load(a + k), v128.load(b + k));
    odd = addProduct(odd, v128.load(a + k, 16), v128.load(b + k, 16));
  }
  return colourTotal(f32x4.add(even, odd));
}

/** Takes the best plane out of each channel, and returns the means. */
function flatten(patch: usize): v128 {
  const one = f32x4.splat(1);
  const edge = f32x4.splat(-3.5);
  let mean = f32x4.splat(0);
  let rampU = mean;
  let rampV = mean;
  for (let row = patch, v = edge; row < patch + PATCH_BYTES; row += 16 * SIDE, v = f32x4.add(v, one)) {
    let sum = f32x4.splat(0);
    for (let at = row, u = edge; at < row + 16 * SIDE; at += 16, u = f32x4.add(u, one)) {
      sum = f32x4.add(sum, v128.load(at));
      rampU = addProduct(rampU, v128.load(at), u);
    }
    mean = f32x4.add(mean, sum);
    rampV = addProduct(rampV, sum, v);
  }
  mean = f32x4.mul(mean, f32x4.splat(1.0 / 64));
  rampU = f32x4.mul(rampU, f32x4.splat(1.0 / 336));
  rampV = f32x4.mul(rampV, f32x4.splat(1.0 / 336));
  for (let row = patch, v = edge; row < patch + PATCH_BYTES; row += 16 * SIDE, v = f32x4.add(v, one)) {
    let plane = addProduct(addProduct(mean, rampV, v), rampU, edge);
    for (let at = row; at < row + 16 * SIDE; at += 16, plane = f32x4.add(plane, rampU)) {
      v128.store(at, f32x4.sub(v128.load(at), plane));
    }
  }
  return mean;
}

/** Bilinear interpolation in whole numbers; `across` holds (128 - f, f) in each lane. */
function sampleAt(at: usize, stride: i32, across: v128, down: v128): v128 {
  const order = i8x16(0, -1, 4, -1, 1, -1, 5, -1, 2, -1, 6, -1, 3, -1, 7, -1);
  const above = i32x4.dot_i16x8_s(i8x16.swizzle(v128.load64_zero(at), order), across);
  const below = i32x4.dot_i16x8_s(i8x16.swizzle(v128.load64_zero(at + stride), order), across);
  const sum = i32x4.dot_i16x8_s(v128.or(above, i32x4.shl(below, 16)), down);
  return f32x4.mul(f32x4.convert_i32x4_s(sum), f32x4.splat(1.0 / 16384));
}

function weightsOf(fixed: v128): v128 {
  const fraction = v128.and(fixed, i32x4.splat(127));
  return v128.or(i32x4.sub(i32x4.splat(128), fraction), i32x4.shl(fraction, 16));
}

/** Samples the square whose centre and two steps were just projected. False if it leaves the picture. */
function samplePatch(pixels: usize, width: i32, height: i32, patch: usize): bool {
  const x = f32x4.extract_lane(pixelX, 0);
  const y = f32x4.extract_lane(pixelY, 0);
  const xu = f32x4.extract_lane(pixelX, 1) - x;
  const yu = f32x4.extract_lane(pixelY, 1) - y;
  const xv = f32x4.extract_lane(pixelX, 2) - x;
  const yv = f32x4.extract_lane(pixelY, 2) - y;
  const reachX: f32 = 3.5 * (abs(xu) + abs(xv)) + 1;
  const reachY: f32 = 3.5 * (abs(yu) + abs(yv)) + 1;
  if (!(x > reachX && y > reachY && x + reachX < <f32>(width - 1) && y + reachY < <f32>(height - 1))) return false;
  const stride = 4 * width;
  for (let k = 0; k < 2 * SIDE; k++, patch += 64) {
    const u = f32x4.add(f32x4(-3.5, -2.5, -1.5, -0.5), f32x4.splat(k & 1 ? 4 : 0));
    const v = <f32>(k >> 1) - 3.5;
    const fixedX = nearestWhole(addProduct(f32x4.splat(128 * (x + v * xv)), u, f32x4.splat(128 * xu)));
    const fixedY = nearestWhole(addProduct(f32x4.splat(128 * (y + v * yv)), u, f32x4.splat(128 * yu)));
    const at = i32x4.add(i32x4.mul(i32x4.shr_u(fixedY, 7), i32x4.splat(stride)), i32x4.shl(i32x4.shr_u(fixedX, 7), 2));
    const a = weightsOf(fixedX);
    const d = weightsOf(fixedY);
    const at0 = pixels + i32x4.extract_lane(at, 0);
    const at1 = pixels + i32x4.extract_lane(at, 1);
    const at2 = pixels + i32x4.extract_lane(at, 2);
    const at3 = pixels + i32x4.extract_lane(at, 3);
    v128.store(patch, sampleAt(at0, stride, v128.shuffle<i32>(a, a, 0, 0, 0, 0), v128.shuffle<i32>(d, d, 0, 0, 0, 0)));
    v128.store(
      patch + 16,
      sampleAt(at1, stride, v128.shuffle<i32>(a, a, 1, 1, 1, 1), v128.shuffle<i32>(d, d, 1, 1, 1, 1)),
    );
    v128.store(
      patch + 32,
      sampleAt(at2, stride, v128.shuffle<i32>(a, a, 2, 2, 2, 2), v128.shuffle<i32>(d, d, 2, 2, 2, 2)),
    );
    v128.store(
      patch + 48,
      sampleAt(at3, stride, v128.shuffle<i32>(a, a, 3, 3, 3, 3), v128.shuffle<i32>(d, d, 3, 3, 3, 3)),
    );
  }
  return true;
}

/** The weighted mean of the views' samples. */
function blend(slots: usize, end: usize, mean: usize): void {
  let weights: f32 = 0;
  for (let slot = slots; slot < end; slot += SLOT_BYTES) weights += load<f32>(slot, PATCH_BYTES + 4);
  memory.fill(mean, 0, PATCH_BYTES);
  for (let slot = slots; slot < end; slot += SLOT_BYTES) {
    const share = f32x4.splat(load<f32>(slot, PATCH_BYTES + 4) / weights);
    for (let k = 0; k < PATCH_BYTES; k += 16)
      v128.store(mean + k, addProduct(v128.load(mean + k), v128.load(slot + k), share));
  }
}

/** Gives each view its gain against the mean, and the energy that is left over. */
function compare(slots: usize, end: usize, mean: usize): void {
  const energy = product(mean, mean) + 1e-6;
  for (let slot = slots; slot < end; slot += SLOT_BYTES) {
    const shared = product(slot, mean);
    const gain = max<f32>(0.5, min<f32>(1.5, shared / energy));
    store<f32>(
      slot,
      load<f32>(slot, PATCH_BYTES + 24) - 2 * gain * shared + gain * gain * energy + 10,
      PATCH_BYTES + 16,
    );
    store<f32>(slot, gain, PATCH_BYTES + 20);
  }
}

/** Differences along one side of the square, whose samples are `step` bytes apart. */
function differentiate(patch: usize, step: i32, gradient: usize): void {
  for (let k = 0; k < PATCH_BYTES; k += 16) {
    const place = (step == 16 ? k >> 4 : k >> 7) & (SIDE - 1);
    const before = v128.load(patch + (place > 0 ? k - step : k));
    const after = v128.load(patch + (place < SIDE - 1 ? k + step : k));
    v128.store(gradient + k, f32x4.mul(f32x4.sub(after, before), f32x4.splat(place > 0 && place < SIDE - 1 ? 0.5 : 1)));
  }
  flatten(gradient);
}

/** Writes the height in samples, its information (1 / variance) and the share of the mean that is texture, not noise. */
function solveHeight(slots: usize, end: usize, mean: usize, result: usize): void {
  blend(slots, end, mean);
  compare(slots, end, mean);
  // A view with a highlight, a shadow's edge or something in the way differs from the rest, and loses its say.
  let priors: f32 = 0;
  let precision: f32 = 0;
  for (let slot = slots; slot < end; slot += SLOT_BYTES) {
    priors += load<f32>(slot, PATCH_BYTES);
    precision += load<f32>(slot, PATCH_BYTES) / load<f32>(slot, PATCH_BYTES + 16);
  }
  let weights: f32 = 0;
  let squares: f32 = 0;
  let meanU: f32 = 0;
  let meanV: f32 = 0;
  for (let slot = slots; slot < end; slot += SLOT_BYTES) {
    const excess = max<f32>(1, (load<f32>(slot, PATCH_BYTES + 16) * precision) / priors / 1.5);
    const weight = load<f32>(slot, PATCH_BYTES) / (excess * excess);
    store<f32>(slot, weight, PATCH_BYTES + 4);
    weights += weight;
    squares += weight * weight;
    meanU += weight * load<f32>(slot, PATCH_BYTES + 8);
    meanV += weight * load<f32>(slot, PATCH_BYTES + 12);
  }
  blend(slots, end, mean);
  compare(slots, end, mean);
  const alongU = mean + PATCH_BYTES;
  const alongV = alongU + PATCH_BYTES;
  differentiate(mean, 16, alongU);
  differentiate(mean, 16 * SIDE, alongV);
  const uu = product(alongU, alongU);
  const uv = product(alongU, alongV);
  const vv = product(alongV, alongV);
  const ownU = product(alongU, mean);
  const ownV = product(alongV, mean);
  let pull: f32 = 0;
  let stiffness: f32 = 1e-6;
  let residual: f32 = 0;
  for (let slot = slots; slot < end; slot += SLOT_BYTES) {
    const weight = load<f32>(slot, PATCH_BYTES + 4);
    const gain = load<f32>(slot, PATCH_BYTES + 20);
    const u = load<f32>(slot, PATCH_BYTES + 8) - meanU / weights;
    const v = load<f32>(slot, PATCH_BYTES + 12) - meanV / weights;
    pull += weight * (u * (product(slot, alongU) - gain * ownU) + v * (product(slot, alongV) - gain * ownV));
    stiffness += weight * gain * (u * u * uu + 2 * u * v * uv + v * v * vv);
    residual += weight * load<f32>(slot, PATCH_BYTES + 16);
  }
  const lone = min<f32>(0.99, squares / (weights * weights));
  const noise = residual / weights / (1 - lone);
  store<f32>(result, pull / stiffness);
  store<f32>(result, (stiffness * <f32>(SIDE * SIDE)) / noise, 4);
  store<f32>(result, 1 - (noise * lone) / (product(mean, mean) + 1e-6), 8);
}

/**
 * For every `stride`th vertex in [from, to) (f32 xyz positions and normals), with samples `step` mm apart, three f32 results each:
 * see `solveHeight`. `seen` has one byte for each view and vertex, a view after another.
 * `scratch` holds 1,056 bytes for each view and three more.
 */
export function matchPatches(
  camera: usize,
  views: usize,
  viewCount: i32,
  positions: usize,
  normals: usize,
  seen: usize,
  vertexCount: i32,
  from: i32,
  to: i32,
  stride: i32,
  step: f32,
  scratch: usize,
  results: usize,
): void {
  const width = <i32>load<f32>(camera, 40);
  const height = <i32>load<f32>(camera, 44);
  const slots = scratch + 3 * PATCH_BYTES;
  for (let i = from; i < to; i += stride) {
    const x = load<f32>(positions + 12 * i);
    const y = load<f32>(positions + 12 * i, 4);
    const z = load<f32>(positions + 12 * i, 8);
    const nx = load<f32>(normals + 12 * i);
    const ny = load<f32>(normals + 12 * i, 4);
    const nz = load<f32>(normals + 12 * i, 8);
    const level = sqrt<f32>(nx * nx + ny * ny);
    const ux: f32 = level > 1e-4 ? -ny / level : 1;
    const uy: f32 = level > 1e-4 ? nx / level : 0;
    const vx = -nz * uy;
    const vy = nz * ux;
    const vz = nx * uy - ny * ux;
    const xs = f32x4(x, x + step * ux, x + step * vx, x);
    const ys = f32x4(y, y + step * uy, y + step * vy, y);
    const zs = f32x4(z, z, z + step * vz, z);
    let end = slots;
    for (let k = 0, view = views; k < viewCount; k++, view += VIEW_BYTES) {
      if (!load<u8>(seen + k * vertexCount + i)) continue;
      const ex = load<f32>(view, 48) - x;
      const ey = load<f32>(view, 52) - y;
      const ez = load<f32>(view, 56) - z;
      const above = ex * nx + ey * ny + ez * nz;
      const facing = above / sqrt<f32>(ex * ex + ey * ey + ez * ez);
      if (!(facing > LEAST_FACING)) continue;
      project(camera, view, xs, ys, zs);
      if (!samplePatch(load<u32>(view, 60), width, height, end)) continue;
      // The fourth channel is zero off the object and in highlights.
      if (f32x4.extract_lane(flatten(end), 3) < 252) continue;
      const prior = facing * facing * min<f32>(1, 5 * (facing - LEAST_FACING));
      v128.store(
        end,
        f32x4(prior, prior, (ex * ux + ey * uy) / above, (ex * vx + ey * vy + ez * vz) / above),
        PATCH_BYTES,
      );
      store<f32>(end, product(end, end), PATCH_BYTES + 24);
      end += SLOT_BYTES;
    }
    if (end >= slots + 3 * SLOT_BYTES) solveHeight(slots, end, scratch, results + 12 * i);
    else memory.fill(results + 12 * i, 0, 12);
  }
}
