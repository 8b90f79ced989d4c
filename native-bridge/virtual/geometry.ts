import { seededRandom } from '../../app/geometry/random.ts';
import {
  frameFromAxes,
  invert,
  multiply,
  rotate,
  rotationFromVector,
  transformPoint,
} from '../../app/geometry/rigid.ts';
import { cross, dot, normalise, subtract, toRadians, type Vec3 } from '../../app/geometry/vec3.ts';
import type { Disk, Rig } from '../../app/scan/rig.ts';

/** How one virtual scanner was built. */
export interface Build {
  /** Seeds the lens and the mounting errors of camera and lasers. */
  seed: number;
  /** Of the picture, which is 4:3. The field of view does not change with it. */
  width: number;
  laserColour: 'red' | 'green';
}

export interface Geometry {
  rig: Rig & { disk: Disk };
  /** Where each laser is mounted, in the disk frame. */
  laserSources: Vec3[];
}

/** A Ciclop-like rig, assembled as carelessly as a real one. */
export function geometryOf({ seed, width, laserColour }: Build): Geometry {
  const random = seededRandom(104729 * seed + 1);
  const within = (size: number): number => size * (2 * random.uniform() - 1);
  const zoom = width / 1280;
  const height = Math.round(0.75 * width);
  const focal = zoom * (1430 + within(40));
  const camera = {
    width,
    height,
    fx: focal,
    fy: focal * (1 + within(0.001)),
    cx: (width - 1) / 2 + zoom * within(10),
    cy: (height - 1) / 2 + zoom * within(10),
    skew: 0,
    distortion: [-0.08 + within(0.02), 0.09 + within(0.02), within(6e-4), within(6e-4), 0],
  };

  const eye: Vec3 = [291 + within(8), 0, 145 + within(6)];
  const forward = normalise(subtract([0, within(3), 48 + within(3)], eye));
  const right = normalise(cross(forward, [0, 0, 1]));
  const level = frameFromAxes(right, cross(forward, right), forward, eye);
  const disk = invert({ ...level, rotation: multiply(level.rotation, rotationFromVector([0, 0, within(0.015)])) });

  const laserSources = [-1, 1].map((side): Vec3 => {
    const bearing = toRadians(side * (30 + within(1.5)));
    return [290 * Math.cos(bearing), 290 * Math.sin(bearing), 130];
  });
  const lasers = laserSources.map((source) => {
    const aim = subtract([0, within(0.8), 45], source);
    const across = rotate(disk.rotation, normalise(cross(aim, [0, within(0.008), 1])));
    const normal = across.map((value) => value * Math.sign(across[2])) as Vec3;
    return { normal, distance: dot(normal, transformPoint(disk, source)), colour: laserColour };
  });
  return { rig: { format: 'turnstone-rig', version: 1, camera, disk: { ...disk, radius: 100 }, lasers }, laserSources };
}
