import { wrapInto } from '../../nurbs/knots.ts';
import { arcCurve } from '../../nurbs/primitives.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';

export const FULL_TURN = 2 * Math.PI;

/** A range of angles, in radians, and how a parameter on [0, 1] runs through it. */
export interface Turn {
  start: number;
  sweep: number;
  angleAt(t: number): number;
  /** Below 0 or above 1 for an angle outside the range. */
  parameterAt(angle: number): number;
}

/** A turn that keeps step with the parameter of an exact arc. */
export interface ArcTurn extends Turn {
  arc: NurbsCurve;
  pieces: number;
}

export const isFull = (turn: Turn): boolean => turn.sweep === FULL_TURN;

/** The angle past `start`, taken within half a turn of the range's middle. */
function past(start: number, sweep: number, angle: number): number {
  return wrapInto(angle - start, sweep / 2 - Math.PI, sweep / 2 + Math.PI);
}

export function evenTurn(start: number, sweep: number): Turn {
  return { start, sweep, angleAt: (t) => start + t * sweep, parameterAt: (angle) => past(start, sweep, angle) / sweep };
}

/**
 * Parameter synchronisation (Bae and Choi, equations 3 to 6). Measured from the middle of its piece, the tangent of half
 * the angle is linear in the parameter, which is equation 5 in a form that is easy to invert.
 */
export function arcTurn(start: number, sweep: number): ArcTurn {
  const arc = arcCurve([0, 0], 1, start, sweep);
  const pieces = (arc.points.length / 2 - 1) / 2;
  const each = sweep / pieces;
  const reach = Math.tan(each / 4);
  return {
    start,
    sweep,
    arc,
    pieces,
    angleAt(t) {
      const piece = Math.floor(t * pieces);
      return start + (piece + 0.5) * each + 2 * Math.atan((2 * (t * pieces - piece) - 1) * reach);
    },
    parameterAt(angle) {
      const turned = past(start, sweep, angle);
      const piece = Math.floor(turned / each);
      return (piece + 0.5 + Math.tan((turned - (piece + 0.5) * each) / 2) / (2 * reach)) / pieces;
    },
  };
}

/** A gap narrower than this is a hole in the data, not the edge of the object. */
const LEAST_GAP = Math.PI / 7;

/** The start and sweep that hold these angles: all round, unless they leave a gap too wide for chance. */
export function angleRange(angles: ArrayLike<number>): [number, number] {
  const sorted = Float64Array.from(angles).sort();
  let start = sorted[0];
  let gap = start + FULL_TURN - sorted[sorted.length - 1];
  for (let i = 1; i < sorted.length; i++) {
    if (sorted[i] - sorted[i - 1] > gap) [start, gap] = [sorted[i], sorted[i] - sorted[i - 1]];
  }
  const byChance = (FULL_TURN * (Math.log(sorted.length) + 5)) / sorted.length;
  return gap > Math.max(LEAST_GAP, byChance) ? [start, Math.max(1e-6, FULL_TURN - gap)] : [0, FULL_TURN];
}
