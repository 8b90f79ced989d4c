import { seededRandom } from '../../app/geometry/random.ts';
import {
  invert,
  multiply,
  type Rigid,
  rotate,
  rotationAboutZ,
  rotationFromVector,
  transformPoint,
} from '../../app/geometry/rigid.ts';
import { castRay, SHAPES, type Shape, type ShapeName } from './shapes.ts';

/** One object and the way it was put on the disk. */
export interface Specimen {
  object: ShapeName;
  onSide?: boolean;
  /** Seeds where it stands and which way it faces. */
  placing?: number;
  /** Strength of the speckles: 1 by default, 0 for a smooth skin. */
  texture?: number;
}

/** How far the shape reaches below its origin when it is turned so. */
function depthBelow({ field, reach }: Shape, shapeFromObject: Rigid): number {
  const up = rotate(shapeFromObject.rotation, [0, 0, 1]);
  let lowest = Infinity;
  for (let x = -reach; x <= reach; x++) {
    for (let y = -reach; y <= reach; y++) {
      const start = transformPoint(shapeFromObject, [x, y, -reach]);
      lowest = Math.min(lowest, castRay(field, start, up, 0, Math.min(lowest, 2 * reach)));
    }
  }
  return reach - lowest;
}

const poses = new Map<string, Rigid>();

/** Object frame from the shape's own: resting on the disk, a little off its centre. */
export function objectFromShape({ object, onSide = false, placing = 0 }: Specimen): Rigid {
  const key = `${object} ${onSide} ${placing}`;
  const known = poses.get(key);
  if (known) return known;
  const random = seededRandom(7919 * placing + (onSide ? 11 : 5));
  const tipped = rotationFromVector([onSide ? (object === 'pear' ? 1.85 : Math.PI / 2) : 0, 0, 0]);
  const rotation = multiply(rotationAboutZ(360 * random.uniform()), tipped);
  const height = depthBelow(SHAPES[object], invert({ rotation, translation: [0, 0, 0] }));
  const pose: Rigid = { rotation, translation: [8 * random.uniform() - 4, 8 * random.uniform() - 4, height] };
  poses.set(key, pose);
  return pose;
}
