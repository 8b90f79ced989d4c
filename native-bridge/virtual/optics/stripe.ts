import { rotate, transpose } from '../../../app/geometry/rigid.ts';
import { addScaled, dot, type Vec3 } from '../../../app/geometry/vec3.ts';
import type { Geometry } from '../geometry.ts';
import type { Canvas, Lens, Subject } from './lens.ts';
import { speckle } from './speckle.ts';

const SHEET_SIGMA_MM = 0.2;
const TINTS = { red: [1, 0.2, 0.16], green: [0.18, 1, 0.22] };
/** Within a run of this many pixels the rays change evenly enough to rule most of them out cheaply. */
const RUN = 16;

/** Adds to `picture` the light of one laser, where its sheet meets what the canvas shows. */
export function paintStripe(
  picture: Uint8ClampedArray,
  canvas: Canvas,
  lens: Lens,
  { rig, laserSources }: Geometry,
  laser: number,
  subject?: Subject,
): void {
  const { width, height, eye, pixelAngle } = lens;
  const sheet = rig.lasers[laser];
  const normal = rotate(transpose(rig.disk.rotation), sheet.normal);
  const tint = TINTS[sheet.colour ?? 'red'];
  const ray: Vec3 = [0, 0, 0];
  for (let v = 0; v < height; v++) {
    for (let first = 0; first < width; first += RUN) {
      const slopeFirst = dot(normal, lens.ray(first, v, ray));
      const slopeStep = (dot(normal, lens.ray(Math.min(width, first + RUN), v, ray)) - slopeFirst) / RUN;
      for (let u = first; u < Math.min(width, first + RUN); u++) {
        const pixel = v * width + u;
        const depth = canvas.depth[pixel];
        const roughly = depth * (slopeFirst + (u - first) * slopeStep) - sheet.distance;
        if (Math.abs(roughly) > 1 + 4 * depth * pixelAngle) continue;
        const off = depth * dot(normal, lens.ray(u, v, ray)) - sheet.distance;
        const sigma = Math.hypot(SHEET_SIGMA_MM, 0.8 * depth * pixelAngle);
        const point = addScaled(eye, ray, depth);
        if (Math.abs(off) > 3.5 * sigma || subject?.blocks(point, laserSources[laser])) continue;
        const { colour } = canvas;
        const shade = Math.max(colour[3 * pixel], colour[3 * pixel + 1], colour[3 * pixel + 2]);
        const sparkle = 1 + 0.12 * speckle(3 * point[0], 3 * point[1], 3 * point[2]);
        const strength = (70 + 0.8 * shade) * sparkle * Math.exp(-0.5 * (off / sigma) ** 2);
        for (let k = 0; k < 3; k++) picture[3 * pixel + k] += strength * tint[k];
      }
    }
  }
}
