import { blur, type Raster, sample } from './raster.ts';

/** A place where two dark and two light squares meet. */
export interface Saddle {
  x: number;
  y: number;
  /** Between its dark and light squares, in grey levels. */
  contrast: number;
  /** The directions of its two edges, in radians. */
  edges: [number, number];
  /** Which diagonal is light, as a vector at twice its angle. It points the other way at the next corner. */
  polarity: [number, number];
}

const RING = 32;
const RING_RADIUS = 4;
const LEAST_CONTRAST = 8;
const MOST_SADDLES = 3000;
const COSINES = Float64Array.from({ length: RING }, (_, k) => Math.cos((2 * Math.PI * k) / RING));
const SINES = Float64Array.from({ length: RING }, (_, k) => Math.sin((2 * Math.PI * k) / RING));

/** Minus the determinant of the Hessian, which peaks at a saddle. */
function saddleness({ width, height, data }: Raster): Float32Array {
  const response = new Float32Array(data.length);
  for (let y = 2; y < height - 2; y++) {
    for (let x = 2, at = y * width + 2; x < width - 2; x++, at++) {
      const xx = data[at - 2] - 2 * data[at] + data[at + 2];
      const yy = data[at - 2 * width] - 2 * data[at] + data[at + 2 * width];
      const xy = data[at + width + 1] - data[at + width - 1] - data[at - width + 1] + data[at - width - 1];
      response[at] = xy * xy - xx * yy;
    }
  }
  return response;
}

function isHighest(response: Float32Array, at: number, width: number): boolean {
  for (let dy = -2; dy <= 2; dy++) {
    for (let dx = -2; dx <= 2; dx++) {
      const step = dy * width + dx;
      if (step < 0 ? response[at + step] >= response[at] : response[at + step] > response[at]) return false;
    }
  }
  return true;
}

/** A ring around a chessboard's corner repeats after half a turn, and goes once from dark to light and back in it. */
function readRing(raster: Raster, x: number, y: number): Saddle | undefined {
  const half = RING / 2;
  const even: number[] = [];
  let uneven = 0;
  for (let k = 0; k < half; k++) {
    const here = sample(raster, x + RING_RADIUS * COSINES[k], y + RING_RADIUS * SINES[k]);
    const opposite = sample(raster, x - RING_RADIUS * COSINES[k], y - RING_RADIUS * SINES[k]);
    even.push((here + opposite) / 2);
    uneven += Math.abs(here - opposite) / half;
  }
  const contrast = Math.max(...even) - Math.min(...even);
  if (contrast < LEAST_CONTRAST || uneven > 0.35 * contrast) return undefined;
  const middle = Math.min(...even) + contrast / 2;
  const edges: number[] = [];
  const polarity: [number, number] = [0, 0];
  for (let k = 0; k < half; k++) {
    const [level, next] = [even[k] - middle, even[(k + 1) % half] - middle];
    if (level < 0 !== next < 0) edges.push((Math.PI * (k + level / (level - next))) / half);
    polarity[0] += level * COSINES[2 * k];
    polarity[1] += level * SINES[2 * k];
  }
  return edges.length === 2 ? { x, y, contrast, edges: [edges[0], edges[1]], polarity } : undefined;
}

/** The likely corners of a chessboard, strongest first, to about a third of a pixel. */
export function findSaddles(raster: Raster): Saddle[] {
  const { width, height } = raster;
  const smooth = blur(raster);
  const response = saddleness(smooth);
  const summit = (at: number, step: number): number =>
    (response[at + step] - response[at - step]) / (4 * response[at] - 2 * (response[at + step] + response[at - step]));
  const saddles: Saddle[] = [];
  for (let y = 3; y < height - 3; y++) {
    for (let x = 3, at = y * width + 3; x < width - 3; x++, at++) {
      if (response[at] < LEAST_CONTRAST || !isHighest(response, at, width)) continue;
      const saddle = readRing(smooth, x + summit(at, 1), y + summit(at, width));
      if (saddle) saddles.push(saddle);
    }
  }
  return saddles.sort((a, b) => b.contrast - a.contrast).slice(0, MOST_SADDLES);
}
