import { gather, indicesWhere, type PointCloud } from '../../geometry/cloud.ts';
import { median } from '../../geometry/statistics.ts';
import type { Geometry } from '../poses/geometry.ts';
import type { View } from '../views.ts';
import { diffuse, hopsFrom, LINKS, type Net } from './net.ts';
import type { Backing } from './refine-surface.ts';
import { footprintOf } from './scene.ts';
import { lookFrom, pixelOf } from './sight.ts';

/** A vertex is measured if its own evidence fixes it to this many pixels. */
const MEASURED = 0.4;
/** No vertex is surer than this many pixels: the poses and the lens are not perfect. */
const LEAST_DEVIATION = 0.05;
/** A gap between measured vertices is bridged if it is narrower than twice this many edges. */
const BRIDGED = 14;
/** In such a gap, the deviation grows by this share of the distance. */
const DOUBT_SLOPE = 0.05;
/** The evidence of about this many vertices bears on each. */
const POOLED = 24;
/** Times the median of the deviation that the evidence alone leaves. */
const DOUBTFUL = 1.75;
/** A piece with less than this share of the largest's vertices is a stray. */
const STRAY_SHARE = 0.02;

export interface SurfaceCloud extends Pick<Backing, 'outlineAgreement'> {
  cloud: PointCloud;
  /** The median of the points' estimated deviations, in mm. */
  deviation: number;
  /** Of the surface that the camera saw, the share that was measured. */
  measuredShare: number;
  /** Of the points, the share that texture fixes better than outlines do. */
  texturedShare: number;
}

/** Infinite for a vertex that is neither measured nor between measured ones. */
function deviationsOf(net: Net, texture: Float32Array, outline: Float32Array, footprint: number): Float32Array {
  const { count, spacing } = net;
  const deviations = texture.map((weight, i) =>
    Math.sqrt(1 / (POOLED * (weight + outline[i])) + (LEAST_DEVIATION * footprint) ** 2),
  );
  const fromMeasured = hopsFrom(
    net,
    indicesWhere(count, (i) => deviations[i] < MEASURED * footprint),
    BRIDGED,
  );
  const fromUnknown = hopsFrom(
    net,
    indicesWhere(count, (i) => fromMeasured[i] > BRIDGED),
    BRIDGED,
  );
  return deviations.map((deviation, i) =>
    fromUnknown[i] > BRIDGED
      ? Math.min(deviation, MEASURED * footprint + DOUBT_SLOPE * spacing * fromMeasured[i])
      : Infinity,
  );
}

/** Clears `kept` for small pieces that hang together with nothing else. */
function dropStrays({ count, neighbours }: Net, kept: Uint8Array): void {
  const visited = new Uint8Array(count);
  const pieces: number[][] = [];
  for (let seed = 0; seed < count; seed++) {
    if (!kept[seed] || visited[seed]) continue;
    const piece = [seed];
    visited[seed] = 1;
    for (const i of piece) {
      for (let n = LINKS * i; n < LINKS * (i + 1); n++) {
        if (kept[neighbours[n]] && !visited[neighbours[n]]) piece.push(neighbours[n]);
        visited[neighbours[n]] = 1;
      }
    }
    pieces.push(piece);
  }
  const largest = pieces.reduce((most, piece) => Math.max(most, piece.length), 0);
  for (const piece of pieces) if (piece.length < STRAY_SHARE * largest) for (const i of piece) kept[i] = 0;
}

/** Where the evidence is far weaker than usual the surface is smooth, and gets no two points side by side. */
function thinDoubtful({ count, neighbours }: Net, kept: Uint8Array, deviations: Float32Array, limit: number): void {
  for (let i = 0; i < count; i++) {
    if (!kept[i] || deviations[i] < limit) continue;
    for (let n = LINKS * i; n < LINKS * (i + 1); n++) {
      if (neighbours[n] > i && deviations[neighbours[n]] >= limit) kept[neighbours[n]] = 0;
    }
  }
}

/** Each vertex's colour, mostly from the views that face it and have no highlight there. */
function coloursOf(vertices: Uint32Array, { sight, seen }: Backing, views: View[]): Uint8Array {
  const sums = new Float32Array(4 * vertices.length);
  for (let view = 0; view < views.length; view += Math.ceil(views.length / 18)) {
    const { pixels } = views[view];
    lookFrom(sight, view);
    for (let i = 0; i < vertices.length; i++) {
      const at = seen[view * sight.count + vertices[i]] ? 4 * pixelOf(sight, vertices[i]) : -1;
      if (at < 0) continue;
      const squared = sight.facings[vertices[i]] * sight.facings[vertices[i]];
      const weight = squared * squared * (pixels[at + 3] + 1);
      for (let channel = 0; channel < 3; channel++) sums[4 * i + channel] += weight * pixels[at + channel];
      sums[4 * i + 3] += weight;
    }
  }
  const colours = new Uint8Array(3 * vertices.length);
  for (let i = 0; i < vertices.length; i++) {
    for (let channel = 0; channel < 3; channel++)
      colours[3 * i + channel] = sums[4 * i + 3] ? sums[4 * i + channel] / sums[4 * i + 3] : 128;
  }
  return colours;
}

/** The vertices that were seen and measured, without the disk, as a cloud. */
export function cloudOfSurface(net: Net, backing: Backing, views: View[], geometry: Geometry): SurfaceCloud {
  const { count, positions, evenness } = net;
  const footprint = footprintOf(geometry);
  const [texture, outline] = [diffuse(net, backing.texture, 3), diffuse(net, backing.outline, 3)];
  const deviations = deviationsOf(net, texture, outline, footprint);
  const visible = new Uint8Array(count);
  for (let view = 0; view < views.length; view++) {
    const seen = backing.seen.subarray(view * count);
    for (let i = 0; i < count; i++) visible[i] |= seen[i];
  }
  const floor = geometry.space.bottom + 1.5 * net.spacing;
  for (let i = 0; i < count; i++) if (positions[3 * i + 2] < floor) visible[i] = 0;
  const kept = visible.map((isVisible, i) => (isVisible && deviations[i] < Infinity && evenness[i] > 0.5 ? 1 : 0));
  dropStrays(net, kept);
  const measured = indicesWhere(count, (i) => kept[i] === 1);
  const deviation = median(gather(deviations, 1, measured));
  const common = (LEAST_DEVIATION * footprint) ** 2;
  thinDoubtful(net, kept, deviations, Math.sqrt(common + DOUBTFUL ** 2 * (deviation ** 2 - common)));
  const vertices = indicesWhere(count, (i) => kept[i] === 1);

  return {
    cloud: {
      positions: new Float64Array(gather(positions, 3, vertices)),
      colours: coloursOf(vertices, backing, views),
      normals: gather(net.normals, 3, vertices),
      confidence: gather(deviations, 1, vertices).map((each) =>
        Math.min(1, ((LEAST_DEVIATION * footprint) / each) ** 2),
      ),
    },
    deviation,
    outlineAgreement: backing.outlineAgreement,
    measuredShare: measured.length / visible.reduce((sum, value) => sum + value, 0),
    texturedShare: measured.reduce((sum, i) => sum + (texture[i] > outline[i] ? 1 : 0), 0) / measured.length,
  };
}
