import type { PointCloud } from '../geometry/cloud.ts';
import { type KernelMemory, withScratch } from '../kernels/kernel.ts';
import type { Task } from '../parallel/task.ts';
import { cameraFromObject, type Rig } from '../scan/rig.ts';
import { allocateDepthMap, CELL_STRIDE, cloudOfCells, type DepthMap, measureDepths } from './matching/depth-map.ts';
import { planNormalPair } from './matching/normal-images.ts';
import { surveyFrames, thumbnail } from './object/survey.ts';
import { cutOut } from './raster.ts';
import { type Photo, turnBetween, WIDEST_STEP } from './select-frames.ts';
import { allocateView, cameraOfRegion, prepareView } from './views.ts';
import { workingSpaceOf } from './working-space.ts';

const PREVIEW_WIDTH = 900;

export interface PairOfFrames {
  folder: string;
  rig: Rig;
  background?: string;
  /** Neighbours, best 5° to 15° apart. */
  frames: [Photo, Photo];
}

/** With no other pair to confirm it, a cell must face the camera and lie in a smooth piece of surface. */
function isTrusted({ cells, width, pair }: DepthMap, cell: number): boolean {
  const at = CELL_STRIDE * cell;
  const perShift = cells[at] ** 2 / (pair.focal * pair.baseline);
  const isStraight = (step: number): boolean =>
    Math.abs(cells[at - CELL_STRIDE * step] + cells[at + CELL_STRIDE * step] - 2 * cells[at]) < 0.5 * perShift;
  return cells[at + 2] > 0.35 && cells[at + 3] < 0.17 * perShift && isStraight(3) && isStraight(3 * width);
}

/** A quick, coarse part of the cloud from two frames, to show while the disk turns. Empty if they give nothing. */
export const previewPair: Task<PairOfFrames, PointCloud> = {
  name: 'stereo.previewPair',
  async run({ folder, rig, background, frames }, environment) {
    const { disk } = rig;
    const nothing = { positions: new Float64Array(), colours: new Uint8Array() };
    const step = Math.abs(turnBetween(frames[0].angle, frames[1].angle));
    if (!disk || step < 1 || step > WIDEST_STEP) return nothing;
    const images = await Promise.all(frames.map(({ file }) => environment.readImage(folder, file, rig.camera)));
    const empty = background === undefined ? undefined : await environment.readImage(folder, background, rig.camera);
    const reduction = Math.ceil(Math.max(rig.camera.width, rig.camera.height) / PREVIEW_WIDTH);
    const survey = surveyFrames(
      rig.camera,
      images.map((image) => thumbnail(image)),
      empty && thumbnail(empty),
      rig,
      reduction,
    );
    if (!survey) return nothing;
    const camera = cameraOfRegion(rig.camera, survey);
    const behind = empty && cutOut(empty, survey.region, survey.reduction);
    return withScratch((memory: KernelMemory) => {
      const [left, right] = images.map((image, i) => {
        const view = allocateView(memory, survey.region);
        cutOut(image, survey.region, survey.reduction, view.pixels);
        const { box } = prepareView(view, survey, behind);
        return { ...view, box, pose: cameraFromObject(disk, frames[i].angle) };
      });
      if (left.box.width === 0) return nothing;
      const space = workingSpaceOf(camera, disk, [left.box], disk.radius, false);
      const map = allocateDepthMap(memory, planNormalPair(camera, left.pose, right.pose, left.box, space));
      measureDepths(map, camera, left, right, space);
      return cloudOfCells(map, camera, left, space.bottom, (cell) => isTrusted(map, cell));
    });
  },
};
