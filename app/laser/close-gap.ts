import { NormalEquations } from '../geometry/least-squares.ts';
import { rotate, rotationAboutZ } from '../geometry/rigid.ts';
import { median, robustSigma } from '../geometry/statistics.ts';
import { addScaled, distance, dot, scale, subtract, type Vec3, vec3At } from '../geometry/vec3.ts';
import { type GapPatch, gapPatches } from './gap-patches.ts';
import type { Sheet } from './sheet.ts';
import { type Sweep, stripeSpacing, turnedBack } from './sweep.ts';

export interface Gap {
  /** The typical distance between the two lasers' surfaces as calibrated, and as delivered. */
  beforeMm: number;
  afterMm: number;
  corrected: boolean;
  /** The clouds met only when the disk was taken to turn the other way. */
  reversed: boolean;
  sweeps: Sweep[];
}

/** A wider gap means that something has moved, and only a calibration can say what. */
export const WIDEST_CORRECTED_MM = 2;
const NARROWEST_CORRECTED_MM = 0.02;
const LEAST_PATCHES = 20;
/** In gaps. */
const MOST_MOVEMENT = 2;
/** How far a calibrated sheet may plausibly be off: mm, and mm per mm along and up the sheet. */
const PRIOR = [0.5, 0.004, 0.004];
/** Neighbouring patches share their errors, so all together count as only this many. */
const INDEPENDENT_PATCHES = 30;
const PIVOT_HEIGHT_MM = 40;

/** The shift and the two tilts of a sheet move it by these multiples at a point. */
const termsAt = (sheet: Sheet, point: Vec3): Vec3 => [1, dot(sheet.towardLaser, point), point[2] - PIVOT_HEIGHT_MM];

/** When the sheet moves by 1 mm, a point slides this far along the camera's ray. */
function slideAt(sheet: Sheet, point: Vec3): Vec3 {
  const ray = subtract(point, sheet.eye);
  return scale(ray, 1 / dot(sheet.plane.normal, ray));
}

function moveSheet(sweep: Sweep, change: Vec3): Sweep {
  const positions = sweep.seen.positions.slice();
  for (let i = 0; i < sweep.angles.length; i++) {
    const point = vec3At(positions, i);
    positions.set(addScaled(point, slideAt(sweep.sheet, point), dot(change, termsAt(sweep.sheet, point))), 3 * i);
  }
  return { ...sweep, seen: { ...sweep.seen, positions } };
}

/** How each of the six sheet parameters changes a patch's gap. */
function sensitivity(sweeps: Sweep[], { points, normal }: GapPatch): number[] {
  return sweeps.flatMap(({ sheet, seen, angles }, k) => {
    const point = vec3At(seen.positions, points[k]);
    const along = dot(rotate(rotationAboutZ(angles[points[k]]), normal), slideAt(sheet, point));
    return scale(termsAt(sheet, point), k === 0 ? -along : along);
  });
}

/** The least further change of both sheets, after `sofar`, that closes the gaps. */
function solveChange(sweeps: Sweep[], patches: GapPatch[], sofar: Float64Array): Float64Array {
  const rows = patches.map((patch) => sensitivity(sweeps, patch));
  let change: Float64Array = new Float64Array(6);
  for (let round = 0; round < 4; round++) {
    const left = patches.map(({ gap }, i) => rows[i].reduce((sum, term, k) => sum + term * change[k], gap));
    const sigma = Math.max(NARROWEST_CORRECTED_MM, robustSigma(left));
    const equations = new NormalEquations(6);
    for (const [i, { gap }] of patches.entries())
      equations.add(rows[i], -gap, INDEPENDENT_PATCHES / patches.length / (sigma ** 2 + (left[i] / 2) ** 2));
    for (let k = 0; k < 6; k++) equations.add(new Float64Array(6).with(k, 1), -sofar[k], PRIOR[k % 3] ** -2);
    change = equations.solve() ?? change;
  }
  return change;
}

interface Measured {
  sweeps: Sweep[];
  patches: GapPatch[];
  /** Infinite when the clouds hardly overlap. */
  gap: number;
}

function measure(sweeps: Sweep[]): Measured {
  const patches = gapPatches(turnedBack(sweeps[0]), turnedBack(sweeps[1]), stripeSpacing(sweeps[0]), sweeps[0].noiseMm);
  const gap = patches.length < LEAST_PATCHES ? Infinity : median(patches.map((patch) => Math.abs(patch.gap)));
  return { sweeps, patches, gap };
}

const movement = (from: Sweep, to: Sweep): number =>
  median(from.angles.map((_, i) => distance(vec3At(from.seen.positions, i), vec3At(to.seen.positions, i))));

function correct(start: Measured): Measured {
  const total = new Float64Array(6);
  let best = start;
  for (let round = 0; round < 4 && best.gap > NARROWEST_CORRECTED_MM; round++) {
    const change = solveChange(best.sweeps, best.patches, total);
    const next = measure(best.sweeps.map((sweep, k) => moveSheet(sweep, vec3At(change, k))));
    if (next.gap > 0.9 * best.gap) break;
    for (let k = 0; k < 6; k++) total[k] += change[k];
    best = next;
  }
  // A change far larger than the gap has found a chance likeness, as between the teeth of a gear.
  const modest = best.sweeps.every((sweep, k) => movement(start.sweeps[k], sweep) < MOST_MOVEMENT * start.gap);
  return modest && best.gap < 0.6 * start.gap ? best : start;
}

/**
 * Measures the gap between two lasers' clouds and closes a small one by moving both sheets as little as possible.
 * Undefined when the clouds share too little surface.
 */
export function closeGap(sweeps: Sweep[]): Gap | undefined {
  let found = measure(sweeps);
  let reversed = false;
  if (found.gap > 0.3) {
    const other = measure(sweeps.map((sweep) => ({ ...sweep, angles: sweep.angles.map((angle) => -angle) })));
    reversed = other.gap < 0.3 * Math.min(found.gap, WIDEST_CORRECTED_MM);
    if (reversed) found = other;
  }
  if (found.gap === Infinity) return undefined;
  const result = found.gap <= WIDEST_CORRECTED_MM ? correct(found) : found;
  return { beforeMm: found.gap, afterMm: result.gap, corrected: result !== found, reversed, sweeps: result.sweeps };
}
