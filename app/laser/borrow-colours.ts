import { transformPositions } from '../geometry/rigid.ts';
import { toDegrees, vec3At } from '../geometry/vec3.ts';
import type { Task, TaskPool } from '../parallel/task.ts';
import { project } from '../scan/camera.ts';
import { type Camera, cameraFromObject } from '../scan/rig.ts';
import { colourAt, type Profile } from './profile.ts';
import { type LaserRig, Sheet } from './sheet.ts';

const LENDER_STEP_DEGREES = 10;

/** The colours that a frame shows at each set of points, which are in the camera frame. */
export const readColours: Task<{ folder: string; file: string; camera: Camera; sets: Float64Array[] }, Uint8Array[]> = {
  name: 'laser.readColours',
  async run({ folder, file, camera, sets }, { readImage }) {
    const image = await readImage(folder, file, camera);
    return sets.map((points) => {
      const colours = new Uint8Array(points.length);
      for (let i = 0; i < points.length / 3; i++)
        colours.set(colourAt(image, ...project(camera, vec3At(points, i))), 3 * i);
      return colours;
    });
  },
};

const apart = (a: number, b: number): number => Math.abs(((((a - b) % 360) + 540) % 360) - 180);

/**
 * Colours the profiles that have no unlit frame. Each borrows from the frame in which the disk has turned its points
 * from facing the laser to facing the camera: there they are in view, and out of the stripe.
 */
export async function borrowColours(folder: string, rig: LaserRig, profiles: Profile[], pool: TaskPool): Promise<void> {
  const lenders = [...new Map(profiles.map((one) => [Math.round(one.angle / LENDER_STEP_DEGREES), one])).values()];
  const borrowers = new Map<Profile, Profile[]>();
  for (const profile of profiles.filter(({ colours, positions }) => !colours && positions.length > 0)) {
    const { eye, towardLaser } = new Sheet(rig, profile.laser);
    const wanted = profile.angle + toDegrees(Math.atan2(eye[1], eye[0]) - Math.atan2(towardLaser[1], towardLaser[0]));
    const lender = lenders.reduce((a, b) => (apart(b.angle, wanted) < apart(a.angle, wanted) ? b : a));
    borrowers.set(lender, [...(borrowers.get(lender) ?? []), profile]);
  }
  const loans = [...borrowers].map(async ([{ file, angle }, group]) => {
    const sets = group.map((profile) => {
      const turn = cameraFromObject(rig.disk, angle - profile.angle);
      return transformPositions(turn, profile.positions);
    });
    const colours = await pool.run(readColours, { folder, file, camera: rig.camera, sets });
    for (const [i, profile] of group.entries()) profile.colours = colours[i];
  });
  await Promise.all(loans);
}
