/**
 * The domain of a knot vector with n control points is [knots[degree], knots[n]]. A periodic form has unclamped
 * knots and repeats its first `degree` control points at the end.
 */
export interface NurbsCurve {
  degree: number;
  knots: Float64Array;
  /** Numbers per control point: 3 in space, 2 in a plane or in a surface's parameters, 1 for a function. */
  dimension: number;
  /** Cartesian, not multiplied by the weights. */
  points: Float64Array;
  /** Positive; absent when the curve is polynomial. */
  weights?: Float64Array;
}

export interface NurbsSurface {
  degreeU: number;
  degreeV: number;
  countU: number;
  countV: number;
  knotsU: Float64Array;
  knotsV: Float64Array;
  /** Cartesian xyz of control point (i along u, j along v) at 3 · (i · countV + j). */
  points: Float64Array;
  /** Positive, at i · countV + j; absent when the surface is polynomial. */
  weights?: Float64Array;
}

/** ∂S/∂u × ∂S/∂v points out of the material. */
export interface Face {
  surface: NurbsSurface;
  /**
   * Closed chains of curves in (u, v), with the face on their left: the outer one anticlockwise and first, then the
   * holes. Absent when the face is the whole surface.
   */
  loops?: NurbsCurve[][];
}
