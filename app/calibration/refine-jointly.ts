import type { Random } from '../geometry/random.ts';
import type { Rigid } from '../geometry/rigid.ts';
import { mean, rms } from '../geometry/statistics.ts';
import { addScaled, normalise, perpendiculars } from '../geometry/vec3.ts';
import type { Camera } from '../scan/rig.ts';
import { adjust, type Block } from './adjust.ts';
import { boardPoints } from './board.ts';
import { cornerResiduals, nudged } from './board-pose.ts';
import { type Estimate, poseOnDisk, stripeMisfits, stripePixels } from './estimate.ts';
import type { DiskFit } from './fit-disk.ts';

type Sheet = Estimate['sheets'][number];

export interface Refinement {
  estimate: Estimate;
  /** Another estimate that the data would allow. Absent when they leave something undetermined. */
  draw?(random: Random): Estimate;
}

/** The usual error of a corner, against which the priors are weighed. */
const CORNER_SIGMA_PX = 0.1;
/** k3 acts only in the picture's corners, and runs wild where no board reached them. */
const K3_SIGMA = 0.1;
const LEAST_ANGLE_SIGMA = 0.02;
/** A stripe's errors run along its whole length, so its points count for less than corners. */
const STRIPE_WEIGHT = 0.5;

/** Says where each part's changes are in the parameters, and applies them to the starting estimate. */
class Layout {
  size = 0;
  readonly camera: number[];
  /** Six for the disk and four for the board on it; its turn and height there are fixed by the disk frame. */
  readonly disk: number[];
  /** An angle for a view on the disk, a pose for one in the hand. */
  readonly views: number[][];
  /** By the laser's number. */
  readonly sheets: number[][] = [];

  constructor(
    readonly start: Estimate,
    holdCamera: boolean,
  ) {
    this.camera = this.take(holdCamera ? 0 : 9);
    this.disk = this.take(start.disk ? 10 : 0);
    this.views = start.views.map((view) => this.take(view.angle === undefined ? 6 : 1));
    for (const { laser } of start.sheets) this.sheets[laser] = this.take(3);
  }

  cameraAt(change: Float64Array): Camera {
    const { camera } = this.start;
    if (this.camera.length === 0) return camera;
    const [fx, fy, cx, cy] = [camera.fx, camera.fy, camera.cx, camera.cy].map((value, k) => value + change[k]);
    return { ...camera, fx, fy, cx, cy, distortion: camera.distortion.map((value, k) => value + change[4 + k]) };
  }

  diskAt(change: Float64Array): DiskFit | undefined {
    const { disk } = this.start;
    if (!disk) return undefined;
    const [tiltX, tiltY, x, y] = this.disk.slice(6).map((index) => change[index]);
    return {
      ...disk,
      cameraFromDisk: nudged(disk.cameraFromDisk, change, this.disk[0]),
      diskFromBoard: nudged(disk.diskFromBoard, [tiltX, tiltY, 0, x, y, 0]),
      measured: disk.measured.map((angle, view) => angle + change[this.views[view][0]]),
    };
  }

  poseAt(change: Float64Array, view: number): Rigid {
    const disk = this.start.views[view].angle === undefined ? undefined : this.diskAt(change);
    return disk ? poseOnDisk(disk, view) : nudged(this.start.poses[view], change, this.views[view][0]);
  }

  sheetAt(change: Float64Array, sheet: Sheet): Sheet {
    const [a, b, shift] = this.sheets[sheet.laser].map((index) => change[index]);
    const [x, y] = perpendiculars(sheet.normal);
    return {
      ...sheet,
      normal: normalise(addScaled(addScaled(sheet.normal, x, a), y, b)),
      distance: sheet.distance + shift,
    };
  }

  estimateAt(change: Float64Array): Estimate {
    return {
      ...this.start,
      camera: this.cameraAt(change),
      disk: this.diskAt(change),
      poses: this.views.map((_, view) => this.poseAt(change, view)),
      sheets: this.start.sheets.map((sheet) => this.sheetAt(change, sheet)),
    };
  }

  private take(count: number): number[] {
    return Array.from({ length: count }, () => this.size++);
  }
}

function viewBlocks(layout: Layout, view: number): Block[] {
  const { board, camera, views, poses, sheets } = layout.start;
  const { angle, corners } = views[view];
  const points = boardPoints(board);
  const indices = [...layout.camera, ...(angle === undefined ? [] : layout.disk), ...layout.views[view]];
  const weight = (STRIPE_WEIGHT * camera.fx) / poses[view].translation[2];
  return [
    { indices, residuals: (at) => cornerResiduals(layout.cameraAt(at), layout.poseAt(at, view), points, corners) },
    ...sheets.map((sheet): Block => {
      const pixels = stripePixels(views[view], sheet.laser);
      return {
        indices: [...indices, ...layout.sheets[sheet.laser]],
        residuals: (at) =>
          stripeMisfits(layout.cameraAt(at), layout.poseAt(at, view), layout.sheetAt(at, sheet), pixels).map(
            (mm) => weight * mm,
          ),
      };
    }),
  ];
}

/** How far each seen angle is from the commanded one, apart from an offset that all share. */
export function angleErrors({ commanded, measured }: DiskFit): number[] {
  const errors = measured.map((angle, view) => angle - commanded[view]);
  const offset = mean(errors);
  return errors.map((error) => error - offset);
}

/** The commanded angles count for as much as they prove to be worth. */
function priorBlocks(layout: Layout): Block[] {
  const { camera, disk } = layout.start;
  const prior = (index: number, offset: number, sigma: number): Block => ({
    indices: [index],
    residuals: (at) => [((offset + at[index]) * CORNER_SIGMA_PX) / sigma],
  });
  const errors = disk ? angleErrors(disk) : [];
  const angleSigma = Math.max(LEAST_ANGLE_SIGMA, rms(errors));
  return [
    ...layout.camera.slice(8).map((index) => prior(index, camera.distortion[4], K3_SIGMA)),
    ...errors.map((error, view) => prior(layout.views[view][0], error, angleSigma)),
  ];
}

/** Refines lens, disk, laser planes and every pose together, against all corners and stripes. */
export function refineJointly(start: Estimate, holdCamera: boolean): Refinement {
  const layout = new Layout(start, holdCamera);
  const blocks = [...start.views.flatMap((_, view) => viewBlocks(layout, view)), ...priorBlocks(layout)];
  const { parameters, draw } = adjust(layout.size, blocks);
  return { estimate: layout.estimateAt(parameters), draw: draw && ((random) => layout.estimateAt(draw(random))) };
}
