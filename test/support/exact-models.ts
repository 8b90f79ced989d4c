import { gather } from '../../app/geometry/cloud.ts';
import { seededRandom } from '../../app/geometry/random.ts';
import { rotationFromVector } from '../../app/geometry/rigid.ts';
import { cross, dot, normalise, scale, subtract, vec3At } from '../../app/geometry/vec3.ts';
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

/** Points on a sphere about the origin, each `offset(direction)` outside it. */
export function ballPoints(count, radius, offset = () => 0) {
  const random = seededRandom(7);
  const directions = Array.from({ length: count }, () =>
    normalise([random.gaussian(), random.gaussian(), random.gaussian()]),
  );
  return Float64Array.from(directions.flatMap((direction) => scale(direction, radius + offset(direction))));
}

/** The volume that a flat list of corners encloses, three to a triangle; positive when they face outward. */
export function enclosedVolume(corners) {
  let volume = 0;
  for (let t = 0; t < corners.length / 3; t += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => subtract(vec3At(corners, t + k), vec3At(corners, 0)));
    volume += dot(a, cross(b, c)) / 6;
  }
  return volume;
}

/** Whether every side of those triangles is met by exactly one that runs the other way. */
export function isWatertight(corners) {
  const keys = Array.from({ length: corners.length / 3 }, (_, i) => vec3At(corners, i).join());
  const sides = keys.map((key, i) => [key, keys[i % 3 === 2 ? i - 2 : i + 1]]);
  const seen = new Set(sides.map((side) => side.join(' ')));
  return seen.size === sides.length && sides.every(([from, to]) => from !== to && seen.has(`${to} ${from}`));
}

export const cornersOf = (positions, triangles) => gather(Float64Array.from(positions), 3, triangles);
