import type { Vec3 } from '../geometry/vec3.ts';
import type { Camera } from './rig.ts';

export type Pixel = [number, number];

/** The pixel of a point in the camera frame, by OpenCV's model. */
export function project(camera: Camera, point: Vec3): Pixel {
  const d = camera.distortion;
  const x = point[0] / point[2];
  const y = point[1] / point[2];
  const r2 = x * x + y * y;
  const radial = 1 + r2 * (d[0] + r2 * (d[1] + r2 * d[4]));
  const bentX = x * radial + 2 * d[2] * x * y + d[3] * (r2 + 2 * x * x);
  const bentY = y * radial + d[2] * (r2 + 2 * y * y) + 2 * d[3] * x * y;
  return [camera.fx * bentX + camera.skew * bentY + camera.cx, camera.fy * bentY + camera.cy];
}

/** The ray (x, y, 1) in the camera frame that `project` takes to this pixel. */
export function rayThrough(camera: Camera, u: number, v: number): Vec3 {
  const d = camera.distortion;
  const bentY = (v - camera.cy) / camera.fy;
  const bentX = (u - camera.cx - camera.skew * bentY) / camera.fx;
  let x = bentX;
  let y = bentY;
  for (let iteration = 0, moved = 1; iteration < 30 && moved > 1e-11; iteration++) {
    const r2 = x * x + y * y;
    const radial = 1 + r2 * (d[0] + r2 * (d[1] + r2 * d[4]));
    const nextX = (bentX - 2 * d[2] * x * y - d[3] * (r2 + 2 * x * x)) / radial;
    const nextY = (bentY - d[2] * (r2 + 2 * y * y) - 2 * d[3] * x * y) / radial;
    moved = Math.abs(nextX - x) + Math.abs(nextY - y);
    x = nextX;
    y = nextY;
  }
  return [x, y, 1];
}
