import Delaunator from 'delaunator';
import { KdTree } from '../../geometry/kd-tree.ts';
import { clamp, mean, median } from '../../geometry/statistics.ts';
import { distance, vec3At } from '../../geometry/vec3.ts';
import { clampCurve, periodicCurve } from '../../nurbs/edit-curve.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import { TrimRegion } from '../../nurbs/trim-region.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';
import { arcLengths, isoLoops, resampleLoop } from './iso-loops.ts';
import { evaluatorOf, type Net } from './net.ts';

/** Pixels in all, in the picture of which parameters have data. */
const PIXELS = 400_000;
/** Blank pixels round the domain, so that every outline closes. */
const BORDER = 3;
/** The side of the blocks of pixels in which one point stands for all. */
const BLOCK = 2;
/** A piece with less than this share of the largest one's area is dropped. */
const SMALLEST_PIECE = 0.001;

export interface Trim {
  /** Per separate piece: its outer loop, then its holes. */
  pieces: NurbsCurve[][][];
  /** Per point: 1 if it lies off every piece. */
  outside: Uint8Array;
}

class Picture {
  readonly width: number;
  readonly pixels: Float32Array;

  /** `scales` are pixels per unit of u and of v. */
  constructor(readonly scales: number[]) {
    this.width = scales[0] + 2 * BORDER + 1;
    this.pixels = new Float32Array(this.width * (scales[1] + 2 * BORDER + 1));
  }

  at(x: number, y: number): number {
    return (Math.round(y) + BORDER) * this.width + Math.round(x) + BORDER;
  }

  /** The corners run clockwise, as Delaunator's do. */
  fillTriangle([ax, ay]: number[], [bx, by]: number[], [cx, cy]: number[]): void {
    for (let y = Math.ceil(Math.min(ay, by, cy)); y <= Math.max(ay, by, cy); y++) {
      for (let x = Math.ceil(Math.min(ax, bx, cx)); x <= Math.max(ax, bx, cx); x++) {
        const inside =
          (bx - ax) * (y - ay) <= (by - ay) * (x - ax) &&
          (cx - bx) * (y - by) <= (cy - by) * (x - bx) &&
          (ax - cx) * (y - cy) <= (ay - cy) * (x - cx);
        if (inside) this.pixels[this.at(x, y)] = 1;
      }
    }
  }

  blur(): void {
    for (const stride of [1, this.width, 1, this.width]) {
      const sharp = this.pixels.slice();
      for (let k = stride; k < sharp.length - stride; k++)
        this.pixels[k] = (sharp[k - stride] + 2 * sharp[k] + sharp[k + stride]) / 4;
    }
  }

  /** In pixels, with the data on their left. */
  outlines(level: number): number[][] {
    const { pixels, width } = this;
    const triangles: number[] = [];
    for (let k = 0; k + width + 1 < pixels.length; k++) {
      const above =
        +(pixels[k] > level) +
        +(pixels[k + 1] > level) +
        +(pixels[k + width] > level) +
        +(pixels[k + width + 1] > level);
      if (above % 4) triangles.push(k, k + 1, k + width + 1, k, k + width + 1, k + width);
    }
    const placeOf = (k: number): number[] => [(k % width) - BORDER, Math.floor(k / width) - BORDER];
    return isoLoops(triangles, pixels, level).map((loop) =>
      loop.flatMap(({ high, low, share }) =>
        placeOf(high).map((from, axis) => from + share * (placeOf(low)[axis] - from)),
      ),
    );
  }
}

/** Pixels per unit of u and of v, such that a pixel is about square on the surface. */
function scalesOf(net: Net): number[] {
  const pointAt = evaluatorOf(net);
  const steps = evenBreaks(16);
  const [lengthU, lengthV] = [0, 1].map((axis) => {
    const line = steps.map((t) => vec3At(axis ? pointAt(0.5, t) : pointAt(t, 0.5), 0));
    return mean(line.slice(1).map((point, k) => distance(point, line[k])));
  });
  return [lengthU / lengthV, lengthV / lengthU].map((ratio) => Math.ceil(Math.sqrt(PIXELS * clamp(ratio, 0.01, 100))));
}

/** Fills the Delaunay triangles that are no wider than the gaps which the sampling around them leaves by chance. */
function paintData(picture: Picture, flat: number[][]): number {
  const tree = new KdTree(Float64Array.from(flat.flatMap(([x, y]) => [x, y, 0])));
  const spacings = flat.map(([x, y]) => {
    const found = tree.kNearest(x, y, 0, 13);
    return Math.sqrt((Math.PI * tree.squaredDistances[found - 1]) / (found - 1));
  });
  const { triangles } = Delaunator.from(flat);
  for (let t = 0; t < triangles.length; t += 3) {
    const corners = [triangles[t], triangles[t + 1], triangles[t + 2]];
    const [a, b, c] = corners.map((corner) => flat[corner]);
    const longest = Math.max(
      Math.hypot(a[0] - b[0], a[1] - b[1]),
      Math.hypot(b[0] - c[0], b[1] - c[1]),
      Math.hypot(c[0] - a[0], c[1] - a[1]),
    );
    if (longest < 5 * Math.min(...corners.map((corner) => spacings[corner]))) picture.fillTriangle(a, b, c);
  }
  return median(spacings);
}

function signedArea(loop: number[]): number {
  let twice = 0;
  for (let k = 0; k < loop.length; k += 2)
    twice += loop[k] * loop[(k + 3) % loop.length] - loop[k + 1] * loop[(k + 2) % loop.length];
  return twice / 2;
}

/** A smooth closed curve in the domain. Its control points are so close that it cannot stray onto another outline. */
function curveAlong(loop: number[], scales: number[]): NurbsCurve[] {
  const count = Math.max(8, Math.ceil((arcLengths(loop, 2).at(-1) as number) / 3));
  const points = resampleLoop(loop, 2, count).map((value, k) => clamp(value / scales[k % 2], 1e-5, 1 - 1e-5));
  return [clampCurve(periodicCurve(2, evenBreaks(count), 2, points))];
}

/** The outline of the parameters that have points, holes included. */
export function trimToData(net: Net, us: Float64Array, vs: Float64Array, counts: (point: number) => boolean): Trim {
  const scales = scalesOf(net);
  const picture = new Picture(scales);
  const taken = new Uint8Array(picture.pixels.length);
  const flat: number[][] = [];
  for (let k = 0; k < us.length; k++) {
    const [x, y] = [us[k] * scales[0], vs[k] * scales[1]];
    const block = picture.at(x / BLOCK, y / BLOCK);
    if (taken[block] || !counts(k)) continue;
    taken[block] = 1;
    flat.push([x, y]);
  }
  const spacing = paintData(picture, flat);
  picture.blur();
  const outlines = picture
    .outlines(0.2)
    .map((loop) => ({ loop, area: signedArea(loop) }))
    .sort((a, b) => a.area - b.area);
  const largest = outlines.at(-1)?.area ?? 0;
  const outers = outlines
    .filter(({ area }) => area > Math.min(largest / 2, Math.max(SMALLEST_PIECE * largest, 10 * spacing * spacing)))
    .map(({ loop }) => [curveAlong(loop, scales)]);
  const regions = outers.map((piece) => new TrimRegion(piece));
  for (const { loop } of outlines.filter(({ area }) => area < -30 * spacing * spacing)) {
    outers[regions.findIndex((region) => region.contains(loop[0] / scales[0], loop[1] / scales[1]))]?.push(
      curveAlong(loop, scales),
    );
  }
  const kept = outers.map((piece) => new TrimRegion(piece));
  const noneDropped = outers.length === outlines.filter(({ area }) => area > 0).length;
  // Per pixel, once it has been asked: 1 on a piece, 2 off them all.
  const verdicts = new Uint8Array(taken.length);
  const outside = new Uint8Array(us.length);
  for (let k = 0; k < us.length; k++) {
    const pixel = picture.at(us[k] * scales[0], vs[k] * scales[1]);
    const certain = noneDropped && picture.pixels[pixel] > 0.5;
    verdicts[pixel] ||= certain || kept.some((region) => region.contains(us[k], vs[k])) ? 1 : 2;
    outside[k] = verdicts[pixel] - 1;
  }
  return { pieces: outers.reverse(), outside };
}
