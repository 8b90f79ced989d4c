import { type Rigid, transformPositions } from '../geometry/rigid.ts';
import type { Face, NurbsCurve, NurbsSurface } from './types.ts';

/** Moves every control point; exact for an affine `map`, which may change the dimension. */
export function mapCurve(curve: NurbsCurve, map: (point: number[]) => number[]): NurbsCurve {
  const { dimension, points } = curve;
  const mapped = Array.from({ length: points.length / dimension }, (_, i) =>
    map([...points.subarray(i * dimension, (i + 1) * dimension)]),
  );
  return { ...curve, dimension: mapped[0].length, points: Float64Array.from(mapped.flat()) };
}

/** A plane curve is taken to lie in z = 0, and comes out in space. */
export function transformCurve(pose: Rigid, curve: NurbsCurve): NurbsCurve {
  const inSpace = curve.dimension === 3 ? curve : mapCurve(curve, ([x, y]) => [x, y, 0]);
  return { ...inSpace, points: transformPositions(pose, inSpace.points) };
}

export function transformSurface(pose: Rigid, surface: NurbsSurface): NurbsSurface {
  return { ...surface, points: transformPositions(pose, surface.points) };
}

export function transformFace(pose: Rigid, face: Face): Face {
  return { ...face, surface: transformSurface(pose, face.surface) };
}
