import { frameFromAxes, invert, type Rigid, rotate, transformPoint } from '../../geometry/rigid.ts';
import { perpendiculars, type Vec3 } from '../../geometry/vec3.ts';
import type { Interval } from '../../nurbs/knots.ts';
import type { Chart } from './chart.ts';
import { type ArcTurn, arcTurn, FULL_TURN } from './turn.ts';

/** The cloud's frame from the local one, whose z is the axis. */
export type Frame = Rigid;

export const frameAbout = (axis: Vec3, origin: Vec3): Frame => frameFromAxes(...perpendiculars(axis), axis, origin);

export const axisOf = (frame: Frame): Vec3 => rotate(frame.rotation, [0, 0, 1]);

export interface SphereChart extends Chart {
  kind: 'sphere';
  frame: Frame;
  round: ArcTurn;
  /** The angle φ from the z axis. */
  down: ArcTurn;
}

export interface CylinderChart extends Chart {
  kind: 'cylinder';
  frame: Frame;
  round: ArcTurn;
  /** z at u = 0 and at u = 1. */
  top: number;
  bottom: number;
}

export const ALL_ROUND: Interval = [0, FULL_TURN];

/** Calls `place` with a point's local coordinates. */
function locator(frame: Frame, place: Chart['locate']): Chart['locate'] {
  const { rotation: m, translation: t } = invert(frame);
  return (x, y, z, out) =>
    place(
      m[0] * x + m[1] * y + m[2] * z + t[0],
      m[3] * x + m[4] * y + m[5] * z + t[1],
      m[6] * x + m[7] * y + m[8] * z + t[2],
      out,
    );
}

/** Bae and Choi's base sphere, over θ from a start through a sweep, and φ between two angles. */
export function sphereChart(
  frame: Frame,
  [start, sweep]: Interval = ALL_ROUND,
  [from, to]: Interval = [0, Math.PI],
): SphereChart {
  const round = arcTurn(start, sweep);
  const down = arcTurn(from, to - from);
  return {
    kind: 'sphere',
    frame,
    round,
    down,
    poles: [from === 0, to === Math.PI],
    locate: locator(frame, (x, y, z, place) => {
      place[0] = down.parameterAt(Math.atan2(Math.sqrt(x * x + y * y), z));
      place[1] = round.parameterAt(Math.atan2(y, x));
      place[2] = Math.sqrt(x * x + y * y + z * z);
    }),
    ray(u, v) {
      const [phi, theta] = [down.angleAt(u), round.angleAt(v)];
      const local: Vec3 = [Math.sin(phi) * Math.cos(theta), Math.sin(phi) * Math.sin(theta), Math.cos(phi)];
      return { origin: frame.translation, direction: rotate(frame.rotation, local) };
    },
    alongRate: (_, radius) => radius * down.sweep,
    roundRate: (u, radius) => radius * Math.sin(down.angleAt(u)),
  };
}

/** Bae and Choi's base cylinder. */
export function cylinderChart(frame: Frame, [start, sweep]: Interval, top: number, bottom: number): CylinderChart {
  const round = arcTurn(start, sweep);
  return {
    kind: 'cylinder',
    frame,
    round,
    top,
    bottom,
    poles: [false, false],
    locate: locator(frame, (x, y, z, place) => {
      place[0] = (top - z) / (top - bottom);
      place[1] = round.parameterAt(Math.atan2(y, x));
      place[2] = Math.sqrt(x * x + y * y);
    }),
    ray: (u, v) => ({
      origin: transformPoint(frame, [0, 0, top + u * (bottom - top)]),
      direction: rotate(frame.rotation, [Math.cos(round.angleAt(v)), Math.sin(round.angleAt(v)), 0]),
    }),
    alongRate: () => top - bottom,
    roundRate: (_, radius) => radius,
  };
}
