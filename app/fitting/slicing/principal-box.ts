import { boundsOf } from '../../geometry/cloud.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { frameFromAxes, invert, transformPoint, transformPositions } from '../../geometry/rigid.ts';
import { add, cross, scale, type Vec3 } from '../../geometry/vec3.ts';

export interface PrincipalBox {
  centre: Vec3;
  /** Unit and right-handed, the longest side first. */
  axes: [Vec3, Vec3, Vec3];
  sides: Vec3;
}

/** The bounding box along the principal axes (Kantz, section 5.1). */
export function principalBox(positions: Float64Array): PrincipalBox {
  const { axes, centroid } = principalAxes(positions);
  const frame = frameFromAxes(...axes, centroid);
  const { min, max } = boundsOf(transformPositions(invert(frame), positions));
  const [a, b, c] = [0, 1, 2].map((k) => ({ axis: axes[k], side: max[k] - min[k] })).sort((p, q) => q.side - p.side);
  return {
    centre: transformPoint(frame, scale(add(min, max), 0.5)),
    axes: [a.axis, b.axis, cross(a.axis, b.axis)],
    sides: [a.side, b.side, c.side],
  };
}
