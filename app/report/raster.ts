import { boundsOf, gather, indicesWhere } from '../geometry/cloud.ts';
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
interface Raster {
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

/** Per vertex: xyz in samples, xyz on the model, and the light on it. */
interface Vertices {
  seen: Float64Array;
  world: Float64Array;
  lights: Float32Array;
}

function fillTriangle(
  { side, depth, light, places }: Raster,
  { seen, world, lights }: Vertices,
  a: number,
  b: number,
  c: number,
): void {
  const ax = seen[3 * a];
  const ay = seen[3 * a + 1];
  const bx = seen[3 * b] - ax;
  const by = seen[3 * b + 1] - ay;
  const cx = seen[3 * c] - ax;
  const cy = seen[3 * c + 1] - ay;
  const perArea = 1 / (bx * cy - by * cx);
  const right = ax + Math.max(0, bx, cx);
  const top = ay + Math.max(0, by, cy);
  for (let y = Math.ceil(ay + Math.min(0, by, cy)); y <= top; y++) {
    for (let x = Math.ceil(ax + Math.min(0, bx, cx)); x <= right; x++) {
      const wb = ((x - ax) * cy - (y - ay) * cx) * perArea;
      const wc = ((y - ay) * bx - (x - ax) * by) * perArea;
      const wa = 1 - wb - wc;
      if (!(wa > -1e-9 && wb > -1e-9 && wc > -1e-9)) continue;
      const z = wa * seen[3 * a + 2] + wb * seen[3 * b + 2] + wc * seen[3 * c + 2];
      const at = y * side + x;
      if (z <= depth[at]) continue;
      depth[at] = z;
      light[at] = wa * lights[a] + wb * lights[b] + wc * lights[c];
      for (let k = 0; k < 3; k++)
        places[3 * at + k] = wa * world[3 * a + k] + wb * world[3 * b + k] + wc * world[3 * c + k];
    }
  }
}

export function rasteriseMesh(mesh: Mesh, { source, normals, triangles }: Shading, view: View, size: number): Sight {
  const raster = emptyRaster(SAMPLES * size);
  const world = gather(mesh.positions, 3, source);
  const turned = transformPositions(eyeFromWorld(view), normals);
  const lights = new Float32Array(source.length).map((_, i) => lightOn(turned, 3 * i));
  const vertices = { seen: project(world, view, raster.side), world, lights };
  for (let t = 0; t < triangles.length; t += 3)
    fillTriangle(raster, vertices, triangles[t], triangles[t + 1], triangles[t + 2]);
  return resolve(raster);
}

/** Each point as a square that is large enough to close the gaps between them. */
export function rasterisePoints(positions: Float64Array, normals: Float32Array, view: View, size: number): Sight {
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
  return resolve(raster);
}

/** The pixels that a surface covers, ready to be painted. */
export interface Sight {
  size: number;
  pixels: Uint32Array;
  /** Per such pixel: its opacity, its light and xyz of the surface. */
  opacity: Uint8Array;
  light: Float32Array;
  places: Float64Array;
}

/** Averages the samples of each pixel. */
function resolve({ side, depth, light, places }: Raster): Sight {
  const size = side / SAMPLES;
  const hits = new Uint8Array(size * size);
  const sums = new Float32Array(size * size);
  const samples = new Uint32Array(size * size);
  for (let at = 0; at < depth.length; at++) {
    if (depth[at] === -Infinity) continue;
    const pixel = (size - 1 - Math.floor(at / side / SAMPLES)) * size + Math.floor((at % side) / SAMPLES);
    hits[pixel]++;
    sums[pixel] += light[at];
    samples[pixel] = at;
  }
  const pixels = indicesWhere(hits.length, (pixel) => hits[pixel] > 0);
  return {
    size,
    pixels,
    opacity: gather(hits, 1, pixels).map((count) => (255 * count) / SAMPLES ** 2),
    light: gather(sums, 1, pixels).map((sum, i) => sum / hits[pixels[i]]),
    places: gather(
      places,
      3,
      pixels.map((pixel) => samples[pixel]),
    ),
  };
}

export function develop({ size, pixels, opacity, light, places }: Sight, paint: Paint): Picture {
  const rgba = new Uint8Array(4 * size * size);
  const colours = paint(places);
  for (let i = 0; i < pixels.length; i++) {
    for (let k = 0; k < 3; k++) rgba[4 * pixels[i] + k] = Math.min(255, light[i] * colours[3 * i + k]);
    rgba[4 * pixels[i] + 3] = opacity[i];
  }
  return { size, rgba };
}
