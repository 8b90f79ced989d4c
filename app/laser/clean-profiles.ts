import { gather, indicesWhere } from '../geometry/cloud.ts';
import { NormalEquations } from '../geometry/least-squares.ts';
import { median, quantile, robustSigma } from '../geometry/statistics.ts';
import type { Profile } from './profile.ts';
import { DISK_BAND_MM } from './sheet.ts';

/** Shares of the usual strength below which a whole piece of stripe, and a single point, are stray light. */
export const FAINT_PIECE = 0.2;
const FAINT_POINT = 0.12;
const WIDEST = 4;
const LEAST_CLEARANCE_MM = 0.5;
const BLIND_CLEARANCE_MM = 1;
/** A stripe shorter than this in the disk's band is the foot of the object, not the disk. */
const LEAST_DISK_RUN_MM = 10;

export interface StripeLook {
  strength: number;
  width: number;
}

/** The disk as one laser sees it: its height at a distance from the axis, and how far above that the object starts. */
export interface DiskLevel {
  height: number;
  slope: number;
  clearance: number;
}

/** How the stripe on the object usually looks. Each frame has one vote, so that no one stray source can sway it. */
export function usualLook(profiles: Profile[]): StripeLook {
  const looks = profiles.flatMap(({ positions, strengths, widths }) => {
    const above = indicesWhere(strengths.length, (i) => positions[3 * i + 2] > DISK_BAND_MM);
    if (above.length === 0) return [];
    return [{ strength: quantile(gather(strengths, 1, above), 0.75), width: median(gather(widths, 1, above)) }];
  });
  return { strength: median(looks.map((look) => look.strength)), width: median(looks.map((look) => look.width)) };
}

/** From the profiles of one laser. Undefined when its stripe does not show on the disk. */
export function findDiskLevel(profiles: Profile[]): DiskLevel | undefined {
  const radii: number[] = [];
  const heights: number[] = [];
  for (const { positions } of profiles) {
    const low = indicesWhere(positions.length / 3, (i) => positions[3 * i + 2] < DISK_BAND_MM);
    const along = Array.from(low, (i) => Math.hypot(positions[3 * i], positions[3 * i + 1]));
    if (!(quantile(along, 0.9) - quantile(along, 0.1) > LEAST_DISK_RUN_MM)) continue;
    for (let k = 0; k < low.length; k += 3) {
      radii.push(along[k]);
      heights.push(positions[3 * low[k] + 2]);
    }
  }
  if (radii.length < 3 * profiles.length) return undefined;
  let [height, slope, spread] = [median(heights), 0, 0];
  for (let round = 0; round < 4; round++) {
    const residuals = heights.map((z, i) => z - height - slope * radii[i]);
    spread = robustSigma(residuals);
    const line = new NormalEquations(2);
    for (const [i, z] of heights.entries()) if (Math.abs(residuals[i]) <= 3 * spread) line.add([1, radii[i]], z);
    [height, slope] = line.solve() ?? [height, slope];
  }
  return { height, slope, clearance: Math.min(DISK_BAND_MM / 2, Math.max(LEAST_CLEARANCE_MM, 5 * spread)) };
}

/** The profile without the disk, and without light too faint or too wide to be the stripe. */
export function cleanProfile(profile: Profile, look: StripeLook, disk: DiskLevel | undefined): Profile {
  const { positions, colours, strengths, pieceStrengths, widths } = profile;
  const { height, slope, clearance } = disk ?? { height: 0, slope: 0, clearance: BLIND_CLEARANCE_MM };
  const kept = indicesWhere(strengths.length, (i) => {
    const floor = Math.max(0, height + slope * Math.hypot(positions[3 * i], positions[3 * i + 1]) + clearance);
    // With no unlit frame the room's own features are ridges too, but soft ones.
    const sharpness = colours ? 1 : Math.min(1, look.width / widths[i]);
    const bright =
      sharpness * pieceStrengths[i] >= FAINT_PIECE * look.strength && strengths[i] >= FAINT_POINT * look.strength;
    return positions[3 * i + 2] > floor && bright && widths[i] < WIDEST * look.width;
  });
  return {
    ...profile,
    positions: gather(positions, 3, kept),
    colours: colours && gather(colours, 3, kept),
    strengths: gather(strengths, 1, kept),
    pieceStrengths: gather(pieceStrengths, 1, kept),
    widths: gather(widths, 1, kept),
  };
}
