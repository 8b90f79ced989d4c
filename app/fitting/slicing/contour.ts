import type { NurbsCurve } from '../../nurbs/types.ts';

export type Point2 = [number, number];

export interface Line {
  kind: 'line';
  from: Point2;
  to: Point2;
  /** It closes a gap in the data: no points lie on it. */
  inferred?: boolean;
}

export interface Arc {
  kind: 'arc';
  centre: Point2;
  radius: number;
  /** Degrees from the x axis. */
  start: number;
  /** Degrees, positive anticlockwise; ±360 for a circle. */
  sweep: number;
}

export interface Spline {
  kind: 'spline';
  /** A polynomial curve of dimension 2. Periodic when it is a whole loop, and otherwise clamped. */
  curve: NurbsCurve;
}

export type Segment = Line | Arc | Spline;

/** A chain in a plane, each segment starting where the last one ends, with the material on its left. */
export interface Contour {
  segments: Segment[];
  closed: boolean;
}

/** Outlines run anticlockwise and their holes clockwise. */
export type Profile = Contour[];
