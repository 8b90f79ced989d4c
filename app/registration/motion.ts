import type { NormalEquations } from '../geometry/least-squares.ts';
import { compose, type Rigid, rotate, rotationFromVector, transformPoint } from '../geometry/rigid.ts';
import { add, addScaled, distance, scale, subtract, type Vec3, vec3At } from '../geometry/vec3.ts';

/**
 * What a small motion is measured about. A motion is six numbers in mm: a turn about `centre`, as the arc
 * that it makes at `radius`, then a shift.
 */
export interface Pivot {
  centre: Vec3;
  radius: number;
}

export function rigidOfMotion(motion: ArrayLike<number>, { centre, radius }: Pivot): Rigid {
  const rotation = rotationFromVector(scale(vec3At(motion, 0), 1 / radius));
  return { rotation, translation: add(subtract(centre, rotate(rotation, centre)), vec3At(motion, 1)) };
}

const row = new Float64Array(6);

/** Asks that a motion cancel `residual`, which grows along `directions[i]` at `points[i]`. */
export function addConstraint(
  equations: NormalEquations,
  { centre, radius }: Pivot,
  points: Float64Array,
  directions: Float64Array,
  i: number,
  residual: number,
  weight: number,
): void {
  const x = (points[3 * i] - centre[0]) / radius;
  const y = (points[3 * i + 1] - centre[1]) / radius;
  const z = (points[3 * i + 2] - centre[2]) / radius;
  row[3] = directions[3 * i];
  row[4] = directions[3 * i + 1];
  row[5] = directions[3 * i + 2];
  row[0] = y * row[5] - z * row[4];
  row[1] = z * row[3] - x * row[5];
  row[2] = x * row[4] - y * row[3];
  equations.add(row, -residual, weight);
}

/** About the farthest that the two poses put any one point of the moved object apart. */
export function poseDistance(a: Rigid, b: Rigid, { centre, radius }: Pivot): number {
  const axes: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [-1, 0, 0],
    [0, -1, 0],
    [0, 0, -1],
  ];
  return Math.max(
    ...axes
      .map((axis) => addScaled(centre, axis, radius))
      .map((point) => distance(transformPoint(a, point), transformPoint(b, point))),
  );
}

/** `pose`, then a turn about the line through `point` along `vector`, by its length in radians. */
export function turnedAbout(pose: Rigid, point: Vec3, vector: Vec3): Rigid {
  return compose(rigidOfMotion([...vector, 0, 0, 0], { centre: point, radius: 1 }), pose);
}

/** The best of each cluster of poses, best first. */
export function distinctPoses<T extends { pose: Rigid; score: number }>(
  candidates: T[],
  pivot: Pivot,
  apart: number,
  most: number,
): T[] {
  const kept: T[] = [];
  for (const candidate of candidates.toSorted((a, b) => b.score - a.score)) {
    if (kept.length < most && kept.every(({ pose }) => poseDistance(pose, candidate.pose, pivot) > apart))
      kept.push(candidate);
  }
  return kept;
}
