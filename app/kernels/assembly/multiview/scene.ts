// The tables that app/stereo/surface/scene.ts writes.
// Camera, f32: fx, fy, cx, cy, skew, k1, k2, p1, p2, k3, width, height.
// View: 12 f32 of camera from object (a row of the rotation, then its translation, thrice), 3 f32 of the eye,
// then the addresses of its pixels and its clearance.
export const VIEW_BYTES = 68;

export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

export function entry(table: usize, index: i32): v128 {
  return v128.load32_splat(table + 4 * index);
}

/** One coordinate of four f32 xyz vectors, from its address in the first. */
export function coordinate(at: usize): v128 {
  return f32x4(load<f32>(at), load<f32>(at, 12), load<f32>(at, 24), load<f32>(at, 36));
}

/** One row of a 3 × 4 matrix applied to four points. */
export function applyRow(row: usize, x: v128, y: v128, z: v128): v128 {
  return addProduct(addProduct(addProduct(entry(row, 3), entry(row, 0), x), entry(row, 1), y), entry(row, 2), z);
}

/** For values from 0 to 2^23; quicker than the saturating conversion. */
export function nearestWhole(values: v128): v128 {
  return v128.and(f32x4.add(values, f32x4.splat(8388608)), i32x4.splat(0x7fffff));
}

export function clampLanes(values: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(high, f32x4.pmax(low, values));
}

export let pixelX = f32x4.splat(0);
export let pixelY = f32x4.splat(0);
export let depth = f32x4.splat(0);

/** Sets `pixelX`, `pixelY` and `depth` for four points of the object frame. */
export function project(camera: usize, view: usize, px: v128, py: v128, pz: v128): void {
  const one = f32x4.splat(1);
  depth = applyRow(view + 32, px, py, pz);
  const inverse = f32x4.div(one, depth);
  const x = f32x4.mul(applyRow(view, px, py, pz), inverse);
  const y = f32x4.mul(applyRow(view + 16, px, py, pz), inverse);
  const r2 = addProduct(f32x4.mul(x, x), y, y);
  const radial = addProduct(
    one,
    r2,
    addProduct(entry(camera, 5), r2, addProduct(entry(camera, 6), r2, entry(camera, 9))),
  );
  const tangential = addProduct(f32x4.mul(entry(camera, 7), y), entry(camera, 8), x);
  const factor = addProduct(radial, tangential, f32x4.splat(2));
  const bentX = addProduct(f32x4.mul(x, factor), entry(camera, 8), r2);
  const bentY = addProduct(f32x4.mul(y, factor), entry(camera, 7), r2);
  pixelX = addProduct(addProduct(entry(camera, 2), entry(camera, 0), bentX), entry(camera, 4), bentY);
  pixelY = addProduct(entry(camera, 3), entry(camera, 1), bentY);
}
