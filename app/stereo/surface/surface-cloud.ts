import { gather, indicesWhere, type PointCloud } from '../../geometry/cloud.ts';
import { median } from '../../geometry/statistics.ts';
import { project } from '../../scan/camera.ts';
import type { Geometry } from '../poses/geometry.ts';
import type { View } from '../views.ts';
import { eyeOf } from '../working-space.ts';
import { type Net, neighbourMeans } from './net.ts';
import type { Backing } from './refine-surface.ts';
import { footprintOf } from './scene.ts';
import { facingOf, inCamera } from './sight.ts';

/** A vertex less sure than this many pixels is a guess, and is left out. */
const MOST_DEVIATION = 1.2;
/** No vertex is surer than this many pixels: the poses and the lens are not perfect. */
const LEAST_DEVIATION = 0.08;
/** Away from the evidence, the deviation grows by this share of the distance. */
const DOUBT_SLOPE = 0.06;
/** The evidence of about this many vertices bears on each. */
const POOLED = 8;
/** A piece with less than this share of the largest's vertices is a stray. */
const STRAY_SHARE = 0.02;

export interface SurfaceCloud {
  cloud: PointCloud;
  /** The median of the points' estimated deviations, in mm. */
  deviation: number;
  /** Of the surface that the camera saw, the share that was measured. */
  measuredShare: number;
  /** Of the points, the share that texture fixes better than outlines do. */
  texturedShare: number;
}

function pooled(net: Net, weights: Float32Array): Float32Array {
  return neighbourMeans(net, neighbourMeans(net, neighbourMeans(net, weights, 1), 1), 1);
}

function deviationsOf(net: Net, texture: Float32Array, outline: Float32Array, footprint: number): Float32Array {
  const { count, starts, neighbours } = net;
  const deviations = texture.map((weight, i) =>
    Math.sqrt(1 / (POOLED * (weight + outline[i])) + (LEAST_DEVIATION * footprint) ** 2),
  );
  const growth = DOUBT_SLOPE * net.spacing;
  for (let sweep = 0; sweep < 6; sweep++) {
    for (let step = 0; step < count; step++) {
      const i = sweep % 2 ? count - 1 - step : step;
      for (let n = starts[i]; n < starts[i + 1]; n++)
        deviations[i] = Math.min(deviations[i], deviations[neighbours[n]] + growth);
    }
  }
  return deviations;
}

/** Clears `kept` for small pieces that hang together with nothing else. */
function dropStrays({ count, starts, neighbours }: Net, kept: Uint8Array): void {
  const visited = new Uint8Array(count);
  const pieces: number[][] = [];
  for (let seed = 0; seed < count; seed++) {
    if (!kept[seed] || visited[seed]) continue;
    const piece = [seed];
    visited[seed] = 1;
    for (const i of piece) {
      for (let n = starts[i]; n < starts[i + 1]; n++) {
        if (kept[neighbours[n]] && !visited[neighbours[n]]) piece.push(neighbours[n]);
        visited[neighbours[n]] = 1;
      }
    }
    pieces.push(piece);
  }
  const largest = pieces.reduce((most, piece) => Math.max(most, piece.length), 0);
  for (const piece of pieces) if (piece.length < STRAY_SHARE * largest) for (const i of piece) kept[i] = 0;
}

/** Each vertex's colour in the view that faces it best without a highlight, blended with the views on either side. */
function coloursOf(
  net: Net,
  vertices: Uint32Array,
  seen: Uint8Array,
  views: View[],
  { camera, poses }: Geometry,
): Uint8Array {
  const sums = new Float32Array(4 * vertices.length);
  poses.forEach((pose, k) => {
    if (k % Math.ceil(poses.length / 18) !== 0) return;
    const eye = eyeOf(pose);
    const { pixels } = views[k];
    for (let i = 0; i < vertices.length; i++) {
      if (!seen[k * net.count + vertices[i]]) continue;
      const facing = facingOf(net.positions, net.normals, vertices[i], eye);
      const pixel = project(camera, inCamera(pose, net.positions, vertices[i]));
      const at = 4 * (Math.round(pixel[1]) * camera.width + Math.round(pixel[0]));
      if (!(at >= 0 && at < pixels.length)) continue;
      const weight = facing * facing * facing * facing * (pixels[at + 3] + 1);
      for (let channel = 0; channel < 3; channel++) sums[4 * i + channel] += weight * pixels[at + channel];
      sums[4 * i + 3] += weight;
    }
  });
  const colours = new Uint8Array(3 * vertices.length);
  for (let i = 0; i < vertices.length; i++) {
    for (let channel = 0; channel < 3; channel++)
      colours[3 * i + channel] = sums[4 * i + 3] ? sums[4 * i + channel] / sums[4 * i + 3] : 128;
  }
  return colours;
}

/** The vertices that were seen and measured, without the disk, as a cloud. */
export function cloudOfSurface(net: Net, backing: Backing, views: View[], geometry: Geometry): SurfaceCloud {
  const { count, positions } = net;
  const footprint = footprintOf(geometry);
  const [texture, outline] = [pooled(net, backing.texture), pooled(net, backing.outline)];
  const deviations = deviationsOf(net, texture, outline, footprint);
  const visible = new Uint8Array(count);
  for (let k = 0; k < views.length; k++) for (let i = 0; i < count; i++) visible[i] |= backing.seen[k * count + i];
  for (let i = 0; i < count; i++) if (positions[3 * i + 2] < geometry.space.bottom + 1.5 * net.spacing) visible[i] = 0;
  const kept = visible.map((isVisible, i) => (isVisible && deviations[i] < MOST_DEVIATION * footprint ? 1 : 0));
  dropStrays(net, kept);
  const vertices = indicesWhere(count, (i) => kept[i] === 1);
  const keptDeviations = gather(deviations, 1, vertices);
  return {
    cloud: {
      positions: Float64Array.from(gather(positions, 3, vertices)),
      colours: coloursOf(net, vertices, backing.seen, views, geometry),
      normals: gather(net.normals, 3, vertices),
      confidence: keptDeviations.map((deviation) => Math.min(1, ((LEAST_DEVIATION * footprint) / deviation) ** 2)),
    },
    deviation: median(keptDeviations),
    measuredShare: vertices.length / visible.reduce((sum, value) => sum + value, 0),
    texturedShare: vertices.reduce((sum, i) => sum + (texture[i] > outline[i] ? 1 : 0), 0) / vertices.length,
  };
}
