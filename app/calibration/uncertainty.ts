import { seededRandom } from '../geometry/random.ts';
import { invert, type Rigid, transformPoint } from '../geometry/rigid.ts';
import { rms } from '../geometry/statistics.ts';
import { addScaled, distance, dot, scale, type Vec3 } from '../geometry/vec3.ts';
import { Sheet } from '../laser/sheet.ts';
import { project, rayThrough } from '../scan/camera.ts';
import type { Disk, Rig } from '../scan/rig.ts';
import type { Refinement } from './refine-jointly.ts';
import { rigOf } from './rig-of.ts';

/** The verdict is for an object of this height and width. */
export const OBJECT_SIZE_MM = 100;
const DRAWS = 40;
const HEIGHTS = [0.1, 0.5, 0.9].map((share) => share * OBJECT_SIZE_MM);

/** Where the `other` rig would put a point of the disk frame that `rig` sees: on its laser's sheet, or at the same depth. */
function measuredBy(other: Rig, rig: Rig & { disk: Disk }, point: Vec3, laser?: number): Vec3 {
  const seen = transformPoint(rig.disk, point);
  const ray = rayThrough(other.camera, ...project(rig.camera, seen));
  const disk = other.disk as Rigid;
  const sheet = laser === undefined ? undefined : other.lasers[laser];
  const depth = sheet ? sheet.distance / dot(sheet.normal, ray) : transformPoint(disk, point)[2];
  return transformPoint(invert(disk), scale(ray, depth));
}

function displacements(rig: Rig, other: Rig): number[] {
  const { disk } = rig;
  const scaleError = OBJECT_SIZE_MM * (other.camera.fx / rig.camera.fx - 1);
  if (!disk) return [scaleError];
  const whole = { ...rig, disk };
  const sides = rig.lasers.map((_, laser): [Vec3, number?] => [new Sheet(whole, laser).towardLaser, laser]);
  if (sides.length === 0) sides.push([[0.7, 0.7, 0]], [[0.7, -0.7, 0]]);
  return sides.flatMap(([side, laser]) =>
    HEIGHTS.map((height) => {
      const near = addScaled([0, 0, height], side, OBJECT_SIZE_MM / 2);
      return distance(measuredBy(rig, whole, near, laser), measuredBy(other, whole, near, laser));
    }),
  );
}

/** Standard deviations: of a measured point in mm, and of the focal length as a share. Infinite if undetermined. */
export function uncertaintyOf({ estimate, draw }: Refinement): { pointMm: number; focalShare: number } {
  if (!draw) return { pointMm: Infinity, focalShare: Infinity };
  const random = seededRandom(1);
  const rig = rigOf(estimate);
  const others = Array.from({ length: DRAWS }, () => rigOf(draw(random)));
  return {
    pointMm: rms(others.flatMap((other) => displacements(rig, other))),
    focalShare: rms(others.map((other) => other.camera.fx / rig.camera.fx - 1)),
  };
}
