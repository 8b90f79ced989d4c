// What the virtual rig's objects really are. Only tests may know.
import { invert, transformPoint } from '../../app/geometry/rigid.ts';
import { length, vec3At } from '../../app/geometry/vec3.ts';
import { gradientOf, SHAPES } from '../../native-bridge/virtual/shapes.ts';
import { objectFromShape } from '../../native-bridge/virtual/specimen.ts';

const distanceTo = (field, x, y, z) => field(x, y, z) / (length(gradientOf(field, x, y, z)) || 1);

/**
 * Signed distances in mm of flat xyz positions, in the object frame, from `{ object, onSide?, placing? }`.
 * Exact to first order, so right for points near the surface.
 */
export function trueDistances(specimen, positions) {
  const shapeFromObject = invert(objectFromShape(specimen));
  return Float64Array.from({ length: positions.length / 3 }, (_, i) =>
    distanceTo(SHAPES[specimen.object].field, ...transformPoint(shapeFromObject, vec3At(positions, i))),
  );
}

/** In mm³, good to about 0.02 %. */
export function trueVolume(object) {
  const { field } = SHAPES[object];
  const inCube = (x, y, z, side) => {
    const value = field(x, y, z);
    if (Math.abs(value) > side) return value < 0 ? side ** 3 : 0;
    if (side <= 0.5) return side ** 3 * Math.min(1, Math.max(0, 0.5 - distanceTo(field, x, y, z) / side));
    const step = (i, bit) => (i & bit ? side : -side) / 4;
    let sum = 0;
    for (let i = 0; i < 8; i++) sum += inCube(x + step(i, 1), y + step(i, 2), z + step(i, 4), side / 2);
    return sum;
  };
  return inCube(0, 0, 0, 128);
}
