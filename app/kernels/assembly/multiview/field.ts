import {
  addProduct,
  applyRow,
  clampLanes,
  coordinate,
  depth,
  entry,
  nearestWhole,
  pixelX,
  pixelY,
  project,
  VIEW_BYTES,
} from './scene';

// Depth map: 12 f32 that take a point to (column · depth, row · depth, depth), f32 columns and rows, and the address
// of its cells, each 4 f32: depth, weight, facing, deviation.
const MAP_BYTES = 60;

function indexOf(x: v128, y: v128, columns: v128, rows: v128): v128 {
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  const column = nearestWhole(clampLanes(x, zero, f32x4.sub(columns, one)));
  const row = nearestWhole(clampLanes(y, zero, f32x4.sub(rows, one)));
  return i32x4.add(column, i32x4.mul(row, nearestWhole(columns)));
}

/** How far outside the visual hull, in mm. One view alone may cut only a little deeper than the others. */
function outsideHull(camera: usize, views: usize, viewCount: i32, x: v128, y: v128, z: v128, band: v128): v128 {
  let most = f32x4.splat(-1e9);
  let second = most;
  for (let view = views; view < views + viewCount * VIEW_BYTES; view += VIEW_BYTES) {
    project(camera, view, x, y, z);
    const index = indexOf(pixelX, pixelY, entry(camera, 10), entry(camera, 11));
    const clearance = <usize>load<u32>(view, 64);
    const thirds = i32x4(
      load<i8>(clearance + i32x4.extract_lane(index, 0)),
      load<i8>(clearance + i32x4.extract_lane(index, 1)),
      load<i8>(clearance + i32x4.extract_lane(index, 2)),
      load<i8>(clearance + i32x4.extract_lane(index, 3)),
    );
    const distance = f32x4.mul(
      f32x4.convert_i32x4_s(thirds),
      f32x4.mul(depth, f32x4.splat(1 / (3 * load<f32>(camera)))),
    );
    second = f32x4.pmax(second, f32x4.pmin(most, distance));
    most = f32x4.pmax(most, distance);
    if (i32x4.all_true(f32x4.gt(second, band))) break;
  }
  return f32x4.pmin(most, addProduct(second, band, f32x4.splat(0.25)));
}

/**
 * For `count` points (f32 xyz, padded to a multiple of four): the signed distance to the surface as a share of `band`,
 * positive outside, and the sum of 1 / deviation² of the depth maps that put the surface there. The depth maps are
 * averaged as by Curless and Levoy (1996); the visual hull decides where they are silent.
 */
export function evaluateField(
  camera: usize,
  views: usize,
  viewCount: i32,
  maps: usize,
  mapCount: i32,
  bandMm: f32,
  points: usize,
  count: i32,
  values: usize,
  supports: usize,
): void {
  const band = f32x4.splat(bandMm);
  const perBand = f32x4.splat(1 / bandMm);
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  for (let i = 0; i < count; i += 4, points += 48) {
    const x = coordinate(points);
    const y = coordinate(points + 4);
    const z = coordinate(points + 8);
    let sum = zero;
    let weights = zero;
    let support = zero;
    for (let map = maps; map < maps + mapCount * MAP_BYTES; map += MAP_BYTES) {
      const along = applyRow(map + 32, x, y, z);
      const inverse = f32x4.div(one, along);
      const column = f32x4.mul(applyRow(map, x, y, z), inverse);
      const row = f32x4.mul(applyRow(map + 16, x, y, z), inverse);
      const offsets = i32x4.shl(indexOf(column, row, entry(map, 12), entry(map, 13)), 4);
      const cells = <usize>load<u32>(map, 56);
      const a = v128.load(cells + i32x4.extract_lane(offsets, 0));
      const b = v128.load(cells + i32x4.extract_lane(offsets, 1));
      const c = v128.load(cells + i32x4.extract_lane(offsets, 2));
      const d = v128.load(cells + i32x4.extract_lane(offsets, 3));
      const firstAB = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
      const firstCD = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
      const lastAB = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
      const lastCD = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
      const ahead = f32x4.mul(f32x4.sub(v128.shuffle<f32>(firstAB, firstCD, 0, 1, 4, 5), along), perBand);
      const facing = v128.shuffle<f32>(lastAB, lastCD, 0, 1, 4, 5);
      const share = f32x4.mul(ahead, facing);
      const weight = v128.and(v128.shuffle<f32>(firstAB, firstCD, 2, 3, 6, 7), f32x4.gt(ahead, f32x4.splat(-1.3)));
      sum = addProduct(sum, weight, clampLanes(share, f32x4.neg(one), one));
      weights = f32x4.add(weights, weight);
      const deviation = v128.shuffle<f32>(lastAB, lastCD, 2, 3, 6, 7);
      const near = v128.and(f32x4.gt(weight, zero), f32x4.lt(f32x4.abs(share), f32x4.splat(0.35)));
      // A slanted window covers much curved surface, and its error is not the noise that `deviation` tells.
      const sureness = f32x4.div(f32x4.mul(facing, facing), deviation);
      support = f32x4.add(support, v128.and(near, f32x4.mul(sureness, sureness)));
    }
    const hull = f32x4.mul(outsideHull(camera, views, viewCount, x, y, z, band), perBand);
    const hullWeight = f32x4.div(f32x4.splat(0.7), addProduct(one, weights, weights));
    sum = addProduct(sum, hullWeight, clampLanes(hull, f32x4.neg(one), one));
    v128.store(values + 4 * i, f32x4.div(sum, f32x4.add(weights, hullWeight)));
    v128.store(supports + 4 * i, support);
  }
}

/** Replaces each of `count` i8 values by its mean with the one `step` further on, in place. */
export function smoothField(values: usize, count: i32, step: i32): void {
  const sign = i8x16.splat(-128);
  for (let at = values; at + 16 + step <= values + count; at += 16) {
    v128.store(at, v128.xor(i8x16.avgr_u(v128.xor(v128.load(at), sign), v128.xor(v128.load(at + step), sign)), sign));
  }
}
