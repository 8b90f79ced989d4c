import { boundsOf, gather } from '../geometry/cloud.ts';
import type { Mesh } from '../geometry/mesh.ts';
import { lengthAt, type Shading } from '../geometry/mesh-normals.ts';
import { frameFromAxes, invert, type Rigid, transformPositions } from '../geometry/rigid.ts';
import { cross, normalise, toRadians, type Vec3 } from '../geometry/vec3.ts';
import type { Picture } from './png.ts';

/** Where the eye is, in degrees round the z axis from x and above the level. The projection is parallel. */
export interface View {
  azimuth: number;
  elevation: number;
}

/** rgb for each place on the surface. */
export type Paint = (places: Float64Array) => Uint8Array;

/** What is seen at each sample of a square grid. */
export interface Raster {
  side: number;
  /** Toward the eye; -Infinity where nothing is. */
  depth: Float64Array;
  light: Float32Array;
  /** xyz of the surface. */
  places: Float64Array;
}

/** Samples along each side of a pixel. */
const SAMPLES = 2;
const MARGIN = 0.05;
const KEY_LIGHT = normalise([-0.4, 0.55, 0.73]);

/** x to the right, y up and z toward the eye. */
function eyeFromWorld({ azimuth, elevation }: View): Rigid {
  const [a, e] = [toRadians(azimuth), toRadians(elevation)];
  const toward: Vec3 = [Math.cos(a) * Math.cos(e), Math.sin(a) * Math.cos(e), Math.sin(e)];
  const right: Vec3 = [-Math.sin(a), Math.cos(a), 0];
  return invert(frameFromAxes(right, cross(toward, right), toward, [0, 0, 0]));
}

/** The positions in samples, filling a grid of `side`. */
function project(positions: Float64Array, view: View, side: number): Float64Array {
  const seen = transformPositions(eyeFromWorld(view), positions);
  const { min, max } = boundsOf(seen);
  const zoom = ((1 - 2 * MARGIN) * side) / (Math.max(max[0] - min[0], max[1] - min[1]) || 1);
  return seen.map((value, i) => side / 2 + zoom * (value - (min[i % 3] + max[i % 3]) / 2));
}

/** Of a normal in the eye's frame. Both sides of a sheet are lit. */
function lightOn(normals: Float64Array, at: number): number {
  const toUnit = (normals[at + 2] < 0 ? -1 : 1) / (lengthAt(normals, at) || 1);
  const key = KEY_LIGHT[0] * normals[at] + KEY_LIGHT[1] * normals[at + 1] + KEY_LIGHT[2] * normals[at + 2];
  return 0.42 + 0.45 * Math.max(0, toUnit * key) + 0.18 * toUnit * normals[at + 2];
}

const emptyRaster = (side: number): Raster => ({
  side,
  depth: new Float64Array(side * side).fill(-Infinity),
  light: new Float32Array(side * side),
  places: new Float64Array(3 * side * side),
});

export function rasteriseMesh(mesh: Mesh, shading: Shading, view: View, size: number): Raster {
  const raster = emptyRaster(SAMPLES * size);
  const { side, depth, light, places } = raster;
  const world = gather(mesh.positions, 3, shading.source);
  const p = project(world, view, side);
  const normals = transformPositions(eyeFromWorld(view), shading.normals);
  const lights = Float32Array.from(shading.source, (_, i) => lightOn(normals, 3 * i));
  for (let t = 0; t < shading.triangles.length; t += 3) {
    const [a, b, c] = [3 * shading.triangles[t], 3 * shading.triangles[t + 1], 3 * shading.triangles[t + 2]];
    const [bx, by, cx, cy] = [p[b] - p[a], p[b + 1] - p[a + 1], p[c] - p[a], p[c + 1] - p[a + 1]];
    const perArea = 1 / (bx * cy - by * cx);
    const [right, top] = [Math.max(p[a], p[b], p[c]), Math.max(p[a + 1], p[b + 1], p[c + 1])];
    for (let y = Math.ceil(Math.min(p[a + 1], p[b + 1], p[c + 1])); y <= top; y++) {
      for (let x = Math.ceil(Math.min(p[a], p[b], p[c])); x <= right; x++) {
        const wb = ((x - p[a]) * cy - (y - p[a + 1]) * cx) * perArea;
        const wc = ((y - p[a + 1]) * bx - (x - p[a]) * by) * perArea;
        const wa = 1 - wb - wc;
        const z = wa * p[a + 2] + wb * p[b + 2] + wc * p[c + 2];
        const at = y * side + x;
        if (!(Math.min(wa, wb, wc) > -1e-9 && z > depth[at])) continue;
        depth[at] = z;
        light[at] = wa * lights[a / 3] + wb * lights[b / 3] + wc * lights[c / 3];
        for (let k = 0; k < 3; k++) places[3 * at + k] = wa * world[a + k] + wb * world[b + k] + wc * world[c + k];
      }
    }
  }
  return raster;
}

/** Each point as a square that is large enough to close the gaps between them. */
export function rasterisePoints(positions: Float64Array, normals: Float32Array, view: View, size: number): Raster {
  const raster = emptyRaster(SAMPLES * size);
  const { side, depth, light, places } = raster;
  const p = project(positions, view, side);
  const turned = transformPositions(eyeFromWorld(view), normals);
  const radius = Math.min(MARGIN * side - 1, Math.max(1, (1.6 * side) / Math.sqrt(positions.length / 3)));
  for (let i = 0; i < p.length; i += 3) {
    for (let y = Math.ceil(p[i + 1] - radius); y <= p[i + 1] + radius; y++) {
      for (let at = y * side + Math.ceil(p[i] - radius); at <= y * side + p[i] + radius; at++) {
        if (p[i + 2] <= depth[at]) continue;
        depth[at] = p[i + 2];
        light[at] = lightOn(turned, i);
        for (let k = 0; k < 3; k++) places[3 * at + k] = positions[i + k];
      }
    }
  }
  return raster;
}

/** Averages the samples of each pixel, and asks for its colour once. */
export function develop({ side, depth, light, places }: Raster, paint: Paint): Picture {
  const size = side / SAMPLES;
  const rgba = new Uint8Array(4 * size * size);
  const covered: { pixel: number; sample: number; shade: number }[] = [];
  for (let pixel = 0; pixel < size * size; pixel++) {
    const corner = SAMPLES * ((size - 1 - Math.floor(pixel / size)) * side + (pixel % size));
    let [hits, shade, sample] = [0, 0, 0];
    for (let k = 0; k < SAMPLES ** 2; k++) {
      const at = corner + Math.floor(k / SAMPLES) * side + (k % SAMPLES);
      if (depth[at] > -Infinity) [hits, shade, sample] = [hits + 1, shade + light[at], at];
    }
    rgba[4 * pixel + 3] = (255 * hits) / SAMPLES ** 2;
    if (hits > 0) covered.push({ pixel, sample, shade: shade / hits });
  }
  const colours = paint(
    gather(
      places,
      3,
      covered.map(({ sample }) => sample),
    ),
  );
  for (const [i, { pixel, shade }] of covered.entries())
    for (let k = 0; k < 3; k++) rgba[4 * pixel + k] = Math.min(255, shade * colours[3 * i + k]);
  return { size, rgba };
}
