import { rotationFromVector } from '../../app/geometry/rigid.ts';
import { reverseCurve } from '../../app/nurbs/edit-curve.ts';
import { uniformKnots } from '../../app/nurbs/knots.ts';
import {
  arcCurve,
  circleCurve,
  extrudedSurface,
  lineCurve,
  planeSurface,
  revolvedSurface,
} from '../../app/nurbs/primitives.ts';
import { mapCurve, transformFace } from '../../app/nurbs/transform.ts';

const { PI } = Math;

/** Each of these gives a model with its area and volume in closed form. */
export function ball(radius = 20) {
  const surface = revolvedSurface(arcCurve([0, 0], radius, -PI / 2, PI));
  return {
    model: { faces: [{ surface }], solid: true },
    area: 4 * PI * radius ** 2,
    volume: (4 / 3) * PI * radius ** 3,
  };
}

/** Semi-axes along x, y and z. Its area is not given. */
export function ellipsoid(axes = [30, 20, 15]) {
  const { surface } = ball(1).model.faces[0];
  const points = surface.points.map((value, i) => value * axes[i % 3]);
  return {
    model: { faces: [{ surface: { ...surface, points } }], solid: true },
    volume: (4 / 3) * PI * axes[0] * axes[1] * axes[2],
  };
}

export function ring(major = 20, minor = 5) {
  const surface = revolvedSurface(circleCurve([major, 0], minor));
  return {
    model: { faces: [{ surface }], solid: true },
    area: 4 * PI ** 2 * major * minor,
    volume: 2 * PI ** 2 * major * minor ** 2,
  };
}

/** A 60 × 40 × 10 plate with a bore of radius 8 at (10, 0): four walls, a closed one and two trimmed caps. */
export function plate() {
  const corners = [
    [-30, -20],
    [30, -20],
    [30, 20],
    [-30, 20],
  ];
  const outline = corners.map((corner, i) => lineCurve(corner, corners[(i + 1) % 4]));
  const loops = [outline, [reverseCurve(circleCurve([10, 0], 8))]];
  const walls = loops.flat().map((curve) => ({
    surface: extrudedSurface(
      mapCurve(curve, ([x, y]) => [x, y, 0]),
      [0, 0, 10],
    ),
  }));
  const cap = (z, y) => ({ surface: planeSurface([0, 0, z], [1, 0, 0], [0, y, 0], [-35, 35], [-25, 25]), loops });
  const base = 2400 - 64 * PI;
  return {
    model: { faces: [...walls, cap(10, 1), cap(0, -1)], solid: true },
    area: 2 * base + 2000 + 160 * PI,
    volume: 10 * base,
  };
}

/** An open, wavy 60 × 40 sheet of `count` × `count` control points; `trimmed` makes it an oval with a hole. */
export function sheet(count = 12, trimmed = false) {
  const points = new Float64Array(3 * count * count);
  for (let i = 0; i < count * count; i++) {
    const [x, y] = [(60 * Math.floor(i / count)) / (count - 1), (40 * (i % count)) / (count - 1)];
    points.set([x, y, 3 * Math.sin(x / 7) * Math.cos(y / 6)], 3 * i);
  }
  const knots = uniformKnots(count, 3);
  const surface = { degreeU: 3, degreeV: 3, countU: count, countV: count, knotsU: knots, knotsV: knots, points };
  const loops = [[circleCurve([0.5, 0.5], 0.45)], [reverseCurve(circleCurve([0.6, 0.5], 0.1))]];
  return { model: { faces: [trimmed ? { surface, loops } : { surface }], solid: false }, volume: 0 };
}

export function placed(model, translation, turn = [0.3, -0.7, 0.5]) {
  const pose = { rotation: rotationFromVector(turn), translation };
  return { ...model, faces: model.faces.map((face) => transformFace(pose, face)) };
}
