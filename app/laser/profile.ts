import { mean } from '../geometry/statistics.ts';
import type { Image } from '../image/image.ts';
import type { Task } from '../parallel/task.ts';
import { type LaserRig, Sheet } from './sheet.ts';
import { centreNoise, smoothSegment, withoutEnds } from './smooth-segment.ts';
import { pixelOf, traceStripe, withoutEchoes } from './trace-stripe.ts';

export interface LaserFrame {
  file: string;
  angle: number;
  laser: number;
}

/** What one laser frame measured. The arrays have a row per point. */
export interface Profile extends LaserFrame {
  /** In the disk frame, as the camera saw them: not yet turned back by the angle. */
  positions: Float64Array;
  /** Absent without an unlit frame. */
  colours?: Uint8Array;
  strengths: Float32Array;
  /** The mean strength of the point's piece of stripe. */
  pieceStrengths: Float32Array;
  widths: Float32Array;
  /** The scatter of the stripe's centres, as a depth in mm. */
  noiseMm: number;
}

export function colourAt({ width, height, data }: Image, u: number, v: number): Uint8Array {
  const x = Math.max(0, Math.min(width - 1, Math.round(u)));
  const y = Math.max(0, Math.min(height - 1, Math.round(v)));
  return data.subarray(3 * (y * width + x), 3 * (y * width + x + 1));
}

export function measureProfile(rig: LaserRig, frame: LaserFrame, lit: Image, unlit?: Image): Profile {
  const sheet = new Sheet(rig, frame.laser);
  const search = sheet.search();
  const segments = withoutEchoes(traceStripe(lit, unlit, search));
  const noise = centreNoise(segments);
  const [positions, colours, strengths, pieceStrengths, widths]: number[][] = [[], [], [], [], []];
  for (const segment of segments) {
    const pieceStrength = mean(segment.map((peak) => peak.strength));
    for (const peak of smoothSegment(withoutEnds(segment), noise)) {
      const [u, v] = pixelOf(peak, search.across);
      const point = sheet.pointAt(u, v);
      if (!point) continue;
      positions.push(...point);
      if (unlit) colours.push(...colourAt(unlit, u, v));
      strengths.push(peak.strength);
      pieceStrengths.push(pieceStrength);
      widths.push(peak.width);
    }
  }
  return {
    ...frame,
    positions: Float64Array.from(positions),
    colours: unlit && Uint8Array.from(colours),
    strengths: Float32Array.from(strengths),
    pieceStrengths: Float32Array.from(pieceStrengths),
    widths: Float32Array.from(widths),
    noiseMm: noise * sheet.depthPerPixel,
  };
}

export interface Stop {
  folder: string;
  rig: LaserRig;
  /** The laser frames that share one unlit frame. */
  frames: LaserFrame[];
  unlit?: string;
}

export const measureStop: Task<Stop, Profile[]> = {
  name: 'laser.measureStop',
  async run({ folder, rig, frames, unlit }, { readImage }) {
    const dark = unlit === undefined ? undefined : await readImage(folder, unlit, rig.camera);
    const profiles: Profile[] = [];
    for (const frame of frames)
      profiles.push(measureProfile(rig, frame, await readImage(folder, frame.file, rig.camera), dark));
    return profiles;
  },
};
