import { InputError } from '../../errors.ts';
import { type Rigid, transformPoint } from '../../geometry/rigid.ts';
import { dot, normalise, type Vec3 } from '../../geometry/vec3.ts';
import type { JobContext } from '../../parallel/job.ts';
import { rayThrough } from '../../scan/camera.ts';
import type { Camera, Rig } from '../../scan/rig.ts';
import type { Survey } from '../object/survey.ts';
import type { Size } from '../raster.ts';
import { turnBetween } from '../select-frames.ts';
import { cameraOfRegion, type View } from '../views.ts';
import { middleOf, type WorkingSpace, workingSpaceOf } from '../working-space.ts';
import type { Observations } from './bundle.ts';
import { chooseDirection, chooseDirectionByOutlines, guessTable } from './first-guess.ts';
import type { Geometry } from './geometry.ts';
import { anglePriors, axisPriors, focalPriors } from './priors.ts';
import { type RefinedTable, refineTable } from './refine-table.ts';
import { angleOf, diskPoseOf, focalFactorOf, newTable, poseOf, type Table } from './table.ts';
import { findTracks, type Track } from './tracks.ts';

/** With fewer tracks than this to a view, the commanded angles are the better guess. */
const LEAST_TRACKS_IN_VIEW = 4;
/** Tracks that miss by more than this many pixels do not fit any turntable. */
export const MOST_TRACK_ERROR = 1;

export interface FoundGeometry {
  geometry: Geometry;
  trackCount: number;
  /** Absent when there was too little texture. */
  refined?: RefinedTable;
  reversed: boolean;
}

/** An ordinary lens, for the adjustment to start from. */
function assumedCamera({ width, height }: Size): Camera {
  const focal = 1.2 * Math.max(width, height);
  return {
    width,
    height,
    fx: focal,
    fy: focal,
    cx: (width - 1) / 2,
    cy: (height - 1) / 2,
    skew: 0,
    distortion: [0, 0, 0, 0, 0],
  };
}

const middleRayOf = (camera: Camera): Vec3 => rayThrough(camera, camera.width / 2, camera.height / 2);

function hasMoved({ pixels }: Track): boolean {
  return pixels.some((value, k) => Math.abs(value - pixels[k % 2]) > 0.7);
}

/** What stands still belongs to the room or the lamp, and says nothing of the disk. */
function observe(tracks: Track[], views: View[], camera: Camera): Observations {
  const moving = tracks.filter(hasMoved);
  if (tracks.length > 10 * views.length && moving.length < 0.03 * tracks.length) {
    throw new InputError(
      `The disk did not turn: ${views[0].file} and the other photos show the object from the same side. ` +
        'Check the motor and its power, and scan again.',
    );
  }
  const raysOf = (pixels: number[]): number[] =>
    pixels.flatMap((x, k) => (k % 2 ? [] : rayThrough(camera, x, pixels[k + 1]).slice(0, 2)));
  return { tracks: moving.map((track) => ({ views: track.views, rays: raysOf(track.pixels) })), focal: camera.fx };
}

function spaceOf(camera: Camera, cameraFromDisk: Rigid, views: View[], diskRadius: number | undefined): WorkingSpace {
  // Every direction from the axis is side-on to some view, unless the views keep to a narrow arc.
  const isSideOn = (degrees: number): boolean =>
    views.some(({ angle }) => Math.abs(turnBetween(2 * angle, 2 * degrees)) < 35);
  const seenAllRound = Array.from({ length: 18 }, (_, i) => 10 * i).every(isSideOn);
  return workingSpaceOf(
    camera,
    cameraFromDisk,
    views.map((view) => view.box),
    diskRadius,
    seenAllRound,
  );
}

function geometryOf(table: Table, given: Camera, views: View[], diskRadius: number | undefined): Geometry {
  const factor = focalFactorOf(table);
  const camera = { ...given, fx: factor * given.fx, fy: factor * given.fy, skew: factor * given.skew };
  return {
    camera,
    poses: views.map((_, i) => poseOf(table, i)),
    angles: views.map((_, i) => angleOf(table, i)),
    space: spaceOf(camera, diskPoseOf(table), views, diskRadius),
  };
}

function selfCalibrate(observations: Observations, views: View[], camera: Camera, knownLens: boolean): RefinedTable {
  const unknown = { axis: axisPriors(60, 200), ...(knownLens ? {} : { focal: focalPriors(0.4) }) };
  const middle = middleRayOf(camera);
  const priors = [...anglePriors(views.length, 0.3), ...Object.values(unknown).flat()];
  const enough = observations.tracks.length >= LEAST_TRACKS_IN_VIEW * views.length;
  const angles = views.map((view) => view.angle);
  const refined = enough && refineTable(guessTable(observations, angles, middle, priors), observations, unknown);
  if (refined && refined.error < MOST_TRACK_ERROR) return refined;
  throw new InputError(
    `There is no rig.json with a disk, and the axis cannot be found from ${views[0].file} and the other photos: ` +
      (enough ? 'they are not one even turn from a fixed camera.' : 'the object has too little texture.') +
      ' Calibrate the rig, and give its rig.json.',
  );
}

/** The poses of the views: those of the rig and the commanded angles, corrected by features followed through them. */
export async function findGeometry(
  views: View[],
  survey: Survey,
  rig: Rig | undefined,
  memory: WebAssembly.Memory,
  context: JobContext,
): Promise<FoundGeometry> {
  const camera = cameraOfRegion(rig?.camera ?? assumedCamera(survey.frame), survey);
  const observations = observe(await findTracks(views, survey.region, memory, context), views, camera);
  const trackCount = observations.tracks.length;
  const disk = rig?.disk;
  if (!disk) {
    const refined = selfCalibrate(observations, views, camera, rig !== undefined);
    return { geometry: geometryOf(refined.table, camera, views, undefined), trackCount, refined, reversed: false };
  }
  const pivot = middleOf(spaceOf(camera, disk, views, disk.radius));
  if (!(dot(normalise(transformPoint(disk, pivot)), normalise(middleRayOf(camera))) > 0.9)) {
    throw new InputError(
      `rig.json puts the disk far from the object in ${views[0].file}. It is of another rig, or the camera was moved: calibrate again.`,
    );
  }
  const commanded = newTable(
    disk,
    pivot,
    views.map((view) => view.angle),
  );
  if (trackCount >= LEAST_TRACKS_IN_VIEW * views.length) {
    const start = chooseDirection(commanded, observations, axisPriors(1, 3));
    const refined = refineTable(start, observations, {});
    // A few tracks that fit nothing are reflections on a smooth object. Many mean that the rig is wrong, which is told.
    if (refined.error < MOST_TRACK_ERROR / 2 || trackCount >= 5 * LEAST_TRACKS_IN_VIEW * views.length) {
      return {
        geometry: geometryOf(refined.table, camera, views, disk.radius),
        trackCount,
        refined,
        reversed: start !== commanded,
      };
    }
  }
  const middles = views.flatMap(({ box }) =>
    rayThrough(camera, box.left + box.width / 2, box.top + box.height / 2).slice(0, 2),
  );
  const table = chooseDirectionByOutlines(commanded, {
    tracks: [{ views: [...views.keys()], rays: middles }],
    focal: camera.fx,
  });
  return { geometry: geometryOf(table, camera, views, disk.radius), trackCount, reversed: table !== commanded };
}
