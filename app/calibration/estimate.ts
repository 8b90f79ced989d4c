import { InputError } from '../errors.ts';
import { compose, type Rigid } from '../geometry/rigid.ts';
import { dot, type Plane, type Vec3 } from '../geometry/vec3.ts';
import type { LaserColour } from '../laser/glow.ts';
import type { Pixel } from '../scan/camera.ts';
import { type Camera, cameraFromObject } from '../scan/rig.ts';
import type { Board } from '../scan/scan.ts';
import { boardPoints } from './board.ts';
import { boardPose, onBoard } from './board-pose.ts';
import { type DiskFit, fitDisk, numberedLike } from './fit-disk.ts';
import { fitSheet } from './fit-sheet.ts';
import type { View } from './observe.ts';

/** What is known of a rig, and of the board's poses, at some stage of its calibration. */
export interface Estimate {
  board: Board;
  camera: Camera;
  /** Those on the disk come first, in the order of the disk's angles. */
  views: View[];
  /** Camera from board, per view. */
  poses: Rigid[];
  disk?: DiskFit;
  sheets: (Plane & { laser: number; colour: LaserColour })[];
}

const LEAST_ON_DISK = 3;

export const poseOnDisk = (disk: DiskFit, view: number): Rigid =>
  compose(cameraFromObject(disk.cameraFromDisk, disk.measured[view]), disk.diskFromBoard);

export const stripePixels = (view: View, laser: number): Pixel[] =>
  view.stripes.flatMap((stripe) => (stripe.laser === laser ? stripe.pixels : []));

/** Along the sheet's normal, in mm. */
export const stripeMisfits = (camera: Camera, pose: Rigid, sheet: Plane, pixels: Pixel[]): number[] =>
  pixels.map((pixel) => dot(sheet.normal, onBoard(camera, pose, pixel)) - sheet.distance);

export function estimatePoses(board: Board, camera: Camera, found: View[]): Estimate {
  const standing = found.filter((view) => view.angle !== undefined);
  const middle = standing[standing.length >> 1];
  const views = [
    ...standing.map((view) => ({ ...view, corners: numberedLike(middle.corners, view.corners, board) })),
    ...found.filter((view) => view.angle === undefined),
  ];
  const poses = views.map((view) => boardPose(camera, boardPoints(board), view.corners));
  return { board, camera, views, poses, sheets: [] };
}

export function withDisk(estimate: Estimate): Estimate {
  const angles = estimate.views.flatMap((view) => view.angle ?? []);
  if (angles.length < LEAST_ON_DISK) {
    throw new InputError(
      `The board was found in ${angles.length} of its views on the disk; ${LEAST_ON_DISK} are needed. Stand it on the disk facing the camera, with all its squares in the picture.`,
    );
  }
  return { ...estimate, disk: fitDisk(estimate.board, estimate.poses.slice(0, angles.length), angles) };
}

/** Adds a laser's sheet, and forgets those of its stripes that do not lie in it. */
export function withSheet(estimate: Estimate, laser: number): Estimate {
  const { camera, views, poses, sheets } = estimate;
  const stripes = views.flatMap((view, i) =>
    view.stripes.filter((stripe) => stripe.laser === laser).map((stripe) => ({ stripe, pose: poses[i] })),
  );
  const fit = fitSheet(
    stripes.map(({ stripe, pose }): Vec3[] => stripe.pixels.map((pixel) => onBoard(camera, pose, pixel))),
  );
  if (!fit) {
    throw new InputError(
      stripes.length < 3
        ? `Laser ${laser} shows on the board in ${stripes.length} views; 3 are needed. Check that it lights and crosses the squares, and dim the room.`
        : `The stripes of laser ${laser} do not fix its plane. Stand the board about 30 mm in front of the disk's centre, so that the stripe travels over it as it turns.`,
    );
  }
  const stray = new Set(stripes.filter((_, i) => !fit.agreeing[i]).map(({ stripe }) => stripe));
  const green = stripes.filter(({ stripe }) => stripe.colour === 'green').length > stripes.length / 2;
  return {
    ...estimate,
    views: views.map((view) => ({ ...view, stripes: view.stripes.filter((stripe) => !stray.has(stripe)) })),
    sheets: [...sheets, { ...fit.plane, laser, colour: green ? 'green' : 'red' }],
  };
}
