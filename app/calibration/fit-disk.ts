import { InputError } from '../errors.ts';
import { NormalEquations } from '../geometry/least-squares.ts';
import {
  compose,
  frameFromAxes,
  invert,
  multiply,
  type Rigid,
  rotate,
  rotationFromVector,
  transformPoint,
  transpose,
  vectorFromRotation,
} from '../geometry/rigid.ts';
import {
  add,
  addScaled,
  cross,
  dot,
  normalise,
  scale,
  subtract,
  toDegrees,
  toRadians,
  type Vec3,
} from '../geometry/vec3.ts';
import type { Pixel } from '../scan/camera.ts';
import { cameraFromObject } from '../scan/rig.ts';
import type { Board } from '../scan/scan.ts';
import { boardPoints } from './board.ts';
import { quarterTurn } from './detect/grid.ts';

export interface DiskFit {
  cameraFromDisk: Rigid;
  /** Where the board stands at angle 0. */
  diskFromBoard: Rigid;
  /** Positive angles turn the disk clockwise. */
  reversed: boolean;
  /** Per view, anticlockwise in degrees: as commanded, and as seen. */
  commanded: number[];
  measured: number[];
}

const LEAST_SWEEP_DEGREES = 20;

const wrap = (degrees: number): number => degrees - 360 * Math.round(degrees / 360);

/** A board looks the same upside down, but one that stands on the disk keeps its way up from view to view. */
export function numberedLike(reference: Pixel[], corners: Pixel[], { columns, rows }: Board): Pixel[] {
  const choices = [corners, corners.toReversed()];
  if (columns === rows) {
    const turned = quarterTurn(
      Array.from({ length: rows }, (_, j) => corners.slice(j * columns, (j + 1) * columns)),
    ).flat();
    choices.push(turned, turned.toReversed());
  }
  const likeness = (choice: Pixel[]): number =>
    choice.reduce((sum, [u, v], i) => sum + u * reference[i][0] + v * reference[i][1], 0);
  return choices.reduce((best, choice) => (likeness(choice) > likeness(best) ? choice : best));
}

/** The heights along `up` of the middles of the pattern's four sides, lowest first. */
function sideHeights(board: Board, cameraFromBoard: Rigid, up: Vec3): number[] {
  const points = boardPoints(board);
  const ends = [0, board.columns - 1, points.length - 1, points.length - board.columns];
  const heights = ends.map((end) => dot(up, transformPoint(cameraFromBoard, points[end])));
  return heights.map((height, k) => (height + heights[(k + 1) % 4]) / 2).sort((a, b) => a - b);
}

/** The disk frame on this axis: its origin `board.height` below the lowest corners, x toward the camera's foot. */
export function diskFrame(up: Vec3, onAxis: Vec3, board: Board, cameraFromBoard: Rigid): Rigid {
  const level = sideHeights(board, cameraFromBoard, up)[0] - (board.height ?? 0);
  const origin = addScaled(onAxis, up, level - dot(up, onAxis));
  const x = normalise(addScaled(scale(origin, -1), up, level));
  return frameFromAxes(x, cross(up, x), up, origin);
}

/**
 * The poses alone cannot tell the disk from one hung from the ceiling. But the camera is never below the disk; failing
 * that it is not upside down; and on its side it looks down on the board's middle.
 */
function pointsUp(axis: Vec3, board: Board, cameraFromBoard: Rigid): boolean {
  const [lowest, , , highest] = sideHeights(board, cameraFromBoard, axis);
  const beyond = highest + (board.height ?? 0) < 0 || lowest - (board.height ?? 0) > 0;
  return !beyond && Math.abs(axis[1]) > Math.abs(axis[0]) ? axis[1] < 0 : lowest + highest < 0;
}

/** The point of the axis that every pose leaves in place, nearest the camera. */
function pointOnAxis(axis: Vec3, poses: Rigid[], turns: number[]): Vec3 | undefined {
  const equations = new NormalEquations(3);
  equations.add(axis, 0);
  for (const [i, pose] of poses.entries()) {
    const turn = rotationFromVector(scale(axis, toRadians(turns[i])));
    const moved = subtract(pose.translation, rotate(turn, poses[0].translation));
    for (let k = 0; k < 3; k++)
      equations.add(
        [0, 1, 2].map((c) => Number(c === k) - turn[3 * k + c]),
        moved[k],
      );
  }
  const point = equations.solve();
  return point && [point[0], point[1], point[2]];
}

/** The disk's axis, centre, height and direction from the poses of a board that stood on it at these angles. */
export function fitDisk(board: Board, poses: Rigid[], angles: number[]): DiskFit {
  const steps = angles.map((angle) => wrap(angle - angles[0]));
  const turns = poses.map((pose) => vectorFromRotation(multiply(pose.rotation, transpose(poses[0].rotation))));
  const axis = normalise(turns.reduce((sum: Vec3, turn, i) => add(sum, scale(turn, steps[i])), [0, 0, 0]));
  const seen = turns.map((turn) => toDegrees(dot(turn, axis)));
  const sweep = Math.max(...seen) - Math.min(...seen);
  const onAxis = pointOnAxis(axis, poses, seen);
  if (!onAxis || sweep < LEAST_SWEEP_DEGREES) {
    throw new InputError(
      `The board turned by only ${sweep.toFixed(0)}° between its views on the disk; ${LEAST_SWEEP_DEGREES}° are needed. Check that the motor turns the disk and that the board stands on it.`,
    );
  }
  const sense = pointsUp(axis, board, poses[0]) ? 1 : -1;
  const cameraFromDisk = diskFrame(scale(axis, sense), onAxis, board, poses[0]);
  const [commanded, measured] = [steps, seen].map((list) => list.map((step) => sense * (angles[0] + step)));
  const diskFromBoard = compose(invert(cameraFromObject(cameraFromDisk, measured[0])), poses[0]);
  return { cameraFromDisk, diskFromBoard, reversed: sense < 0, commanded, measured };
}
