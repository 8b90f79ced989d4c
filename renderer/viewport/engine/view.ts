import { OrthographicCamera, PerspectiveCamera } from 'three';
import type { Box } from '../../../app/geometry/cloud.ts';
import { rotate, rotationAboutZ, rotationFromVector } from '../../../app/geometry/rigid.ts';
import { clamp } from '../../../app/geometry/statistics.ts';
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  scale,
  subtract,
  toRadians,
  type Vec3,
} from '../../../app/geometry/vec3.ts';

const FIELD_DEGREES = 28;
const SPAN_LIMITS = [1e-4, 1e9];

/** Where the operator looks from. z is always up. */
export interface View {
  target: Vec3;
  /** Of the eye as seen from the target, in degrees. */
  azimuth: number;
  elevation: number;
  /** The height of the picture at the target, mm. */
  span: number;
}

export const STANDARD_VIEWS = {
  front: { azimuth: -90, elevation: 0 },
  back: { azimuth: 90, elevation: 0 },
  right: { azimuth: 0, elevation: 0 },
  left: { azimuth: 180, elevation: 0 },
  top: { azimuth: -90, elevation: 90 },
  bottom: { azimuth: -90, elevation: -90 },
  isometric: { azimuth: -45, elevation: 35.264 },
} as const;

export type StandardView = keyof typeof STANDARD_VIEWS;

export const HOME_VIEW: View = { target: [0, 0, 40], azimuth: -55, elevation: 22, span: 240 };

export function axesOf({ azimuth, elevation }: Pick<View, 'azimuth' | 'elevation'>): {
  right: Vec3;
  up: Vec3;
  back: Vec3;
} {
  const [a, e] = [toRadians(azimuth), toRadians(elevation)];
  const back: Vec3 = [Math.cos(e) * Math.cos(a), Math.cos(e) * Math.sin(a), Math.sin(e)];
  const right: Vec3 = [-Math.sin(a), Math.cos(a), 0];
  return { right, up: cross(back, right), back };
}

/** Turns about `pivot`, which keeps its place on the screen. */
export function orbit(view: View, pivot: Vec3, aroundDegrees: number, upDegrees: number): View {
  const elevation = clamp(view.elevation + upDegrees, -90, 90);
  const tilt = rotationFromVector(scale(axesOf(view).right, toRadians(view.elevation - elevation)));
  const arm = rotate(rotationAboutZ(aroundDegrees), rotate(tilt, subtract(view.target, pivot)));
  return { ...view, target: add(pivot, arm), azimuth: view.azimuth + aroundDegrees, elevation };
}

/** The point level with the target that lies so many picture heights to its right and above it. */
export function besideTarget(view: View, across: number, upward: number): Vec3 {
  const { right, up } = axesOf(view);
  return addScaled(addScaled(view.target, right, across * view.span), up, upward * view.span);
}

/** Multiplies the span by `factor`; `anchor` keeps its place on the screen. */
export function zoom(view: View, anchor: Vec3, factor: number): View {
  const span = clamp(view.span * factor, SPAN_LIMITS[0], SPAN_LIMITS[1]);
  return { ...view, span, target: addScaled(anchor, subtract(view.target, anchor), span / view.span) };
}

export const centreOf = ({ min, max }: Box): Vec3 => scale(add(min, max), 0.5);

export function frame(view: View, box: Box, aspect: number): View {
  const size = distance(box.min, box.max) || 1;
  return { ...view, target: centreOf(box), span: (1.15 * size) / Math.min(1, aspect) };
}

/** A camera whose depth range just holds `scene`. Its matrices are doubles, so map coordinates lose nothing. */
export function cameraFor(
  view: View,
  aspect: number,
  orthographic: boolean,
  scene: Box,
): OrthographicCamera | PerspectiveCamera {
  const { up, back } = axesOf(view);
  const half = view.span / 2;
  const away = half / Math.tan(toRadians(FIELD_DEGREES / 2));
  const eye = addScaled(view.target, back, away);
  const middle = dot(subtract(eye, centreOf(scene)), back);
  const reach = distance(scene.min, scene.max) + view.span;
  const camera = orthographic
    ? new OrthographicCamera(-half * aspect, half * aspect, half, -half, middle - reach, middle + reach)
    : new PerspectiveCamera(FIELD_DEGREES, aspect, Math.max(middle - reach, away / 50), Math.max(middle + reach, away));
  camera.position.set(...eye);
  camera.up.set(...up);
  camera.lookAt(...view.target);
  camera.updateMatrixWorld();
  return camera;
}

/** The largest of 1, 2 or 5 times a power of ten that is no more than `value`. */
export function roundStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return Number((power * ([5, 2].find((step) => step * power <= value) ?? 1)).toPrecision(1));
}
