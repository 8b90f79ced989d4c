import { addProduct, coordinate, depth, entry, pixelX, pixelY, project } from './scene';

/**
 * For one view and `count` vertices (f32 xyz), four f32 arrays `stride` bytes apart: the pixel's x and y, the depth,
 * and the cosine between the normal and the line of sight.
 */
export function projectVertices(
  camera: usize,
  view: usize,
  positions: usize,
  normals: usize,
  count: i32,
  out: usize,
  stride: i32,
): void {
  for (let i = 0; i < count; i += 4, positions += 48, normals += 48, out += 16) {
    const x = coordinate(positions);
    const y = coordinate(positions + 4);
    const z = coordinate(positions + 8);
    project(camera, view, x, y, z);
    const ex = f32x4.sub(entry(view, 12), x);
    const ey = f32x4.sub(entry(view, 13), y);
    const ez = f32x4.sub(entry(view, 14), z);
    const away = f32x4.sqrt(addProduct(addProduct(f32x4.mul(ex, ex), ey, ey), ez, ez));
    const above = addProduct(
      addProduct(f32x4.mul(ex, coordinate(normals)), ey, coordinate(normals + 4)),
      ez,
      coordinate(normals + 8),
    );
    v128.store(out, pixelX);
    v128.store(out + stride, pixelY);
    v128.store(out + 2 * stride, depth);
    v128.store(out + 3 * stride, f32x4.div(above, away));
  }
}
