import { add, dot, type Plane, type Vec3 } from '../geometry/vec3.ts';
import { translateFeature } from './features/feature.ts';
import type { SettingSpec, Settings } from './method.ts';
import type { Model } from './model.ts';

export function translatePositions(positions: Float64Array, offset: Vec3): Float64Array {
  const moved = new Float64Array(positions.length);
  for (let i = 0; i < moved.length; i += 3) {
    for (let axis = 0; axis < 3; axis++) moved[i + axis] = positions[i + axis] + offset[axis];
  }
  return moved;
}

export function translatePlane({ normal, distance }: Plane, offset: Vec3): Plane {
  return { normal, distance: distance + dot(normal, offset) };
}

export function translateModel(model: Model, offset: Vec3): Model {
  const moved = <T extends { points: Float64Array }>(shape: T): T => ({
    ...shape,
    points: translatePositions(shape.points, offset),
  });
  return {
    ...model,
    faces: model.faces.map((face) => ({ ...face, surface: moved(face.surface) })),
    ...(model.features && { features: model.features.map((feature) => translateFeature(feature, offset)) }),
    ...(model.curves && { curves: model.curves.map(moved) }),
  };
}

/** Moves the picked points among the settings. */
export function translateSettings(settings: Settings, specs: SettingSpec[], offset: Vec3): Settings {
  const moved = { ...settings };
  for (const { key, kind } of specs) {
    if (kind === 'points' && moved[key]) moved[key] = (moved[key] as Vec3[]).map((point) => add(point, offset));
  }
  return moved;
}
