import type { Model } from '../fitting/model.ts';
import type { Mesh } from '../geometry/mesh.ts';
import { dot, type Vec3 } from '../geometry/vec3.ts';
import { evenBreaks } from '../nurbs/knots.ts';
import { caliper, diameters } from './calipers.ts';
import { measuredShare } from './coverage.ts';
import { type MassProperties, massProperties } from './mass-properties.ts';
import { surveyMesh } from './model-mesh.ts';
import { girthAt } from './section.ts';

/** In millimetres. */
export interface Measurements {
  area: number;
  /** Zero for an open surface. */
  volume: number;
  centroid: Vec3;
  /** The extents along the principal axes of inertia, longest first. */
  length: number;
  width: number;
  thickness: number;
  /** The greatest and least caliper readings in any direction. */
  largestDiameter: number;
  smallestDiameter: number;
  /** Of a solid: a tape's greatest reading round the principal axis that differs most from the other two. */
  girth?: number;
  /** Of a solid: the area of the sphere of its volume, over its own area. */
  sphericity?: number;
  /** The share of the area that points cover, from 0 to 1. The rest is inferred. */
  measuredShare?: number;
  /** In grams, where a density is known. */
  mass?: number;
}

function girthOf(mesh: Mesh, { axes, spreads: [most, middle, least] }: MassProperties): number {
  const normal = most - middle >= middle - least ? axes[0] : axes[2];
  const { low, high } = caliper(mesh.positions, normal);
  let [from, to] = [dot(low, normal), dot(high, normal)];
  let girth = 0;
  for (const cuts of [24, 6, 6]) {
    const step = (to - from) / cuts;
    const levels = evenBreaks(cuts - 1, from + step / 2, to - step / 2);
    const girths = levels.map((distance) => girthAt(mesh, { normal, distance }));
    const best = levels[girths.indexOf(Math.max(...girths))];
    girth = Math.max(girth, ...girths);
    [from, to] = [best - step, best + step];
  }
  return girth;
}

/** Area, volume and centroid are integrals over the NURBS; lengths are read off a fine mesh of it. */
export function measureModel(model: Model, measuredPoints?: Float64Array): Measurements {
  const properties = massProperties(model.faces, model.solid);
  const { area, volume, centroid, axes } = properties;
  const mesh = surveyMesh(model);
  const [length, width, thickness] = axes.map((axis) => caliper(mesh.positions, axis).width).sort((a, b) => b - a);
  const { largest, smallest } = diameters(mesh.positions, axes);
  return {
    area,
    volume,
    centroid,
    length,
    width,
    thickness,
    largestDiameter: largest,
    smallestDiameter: smallest,
    ...(model.solid && { girth: girthOf(mesh, properties), sphericity: Math.cbrt(36 * Math.PI * volume ** 2) / area }),
    ...(measuredPoints && { measuredShare: measuredShare(mesh, measuredPoints) }),
  };
}

/** In grams, from a volume in mm³ and a density in g/cm³. */
export const massOf = (volume: number, density: number): number => (volume * density) / 1000;
