import { seededRandom } from '../../geometry/random.ts';
import { addScaled, cross, dot, length, normalise, subtract, type Vec3, vec3At } from '../../geometry/vec3.ts';
import { tessellateFace } from '../../nurbs/tessellate.ts';
import type { Feature } from './feature.ts';
import { featureFaces } from './feature-faces.ts';
import { combined, type Field, featureField, fieldAt } from './feature-field.ts';
import { bandOf, type Survey } from './survey.ts';

/** A place on a feature's surface where the cloud has no points, as a pair just inside and just outside it. */
type Gap = [Vec3, Vec3];

/** A feature measured against the sample. */
export interface Evidence {
  feature: Feature;
  field: Field;
  /** From each point of the sample. */
  distances: Float64Array;
  gaps: Gap[];
  /** How many points of the sample each gap stands for. */
  gapWeight: number;
}

const PROBES = 600;
/** What a missing point costs, against one that is explained. A scanner misses much that is there. */
const MISSING = 0.4;

function trianglesOf(feature: Feature, chordMm: number): { corners: Vec3[]; normal: Vec3; area: number }[] {
  return featureFaces(feature).flatMap((face) => {
    const { positions, triangles } = tessellateFace(face, chordMm);
    return Array.from({ length: triangles.length / 3 }, (_, i) => {
      const corners = [0, 1, 2].map((k) => vec3At(positions, triangles[3 * i + k]));
      const doubled = cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0]));
      return { corners, normal: normalise(doubled), area: length(doubled) / 2 };
    });
  });
}

function gapsOn(feature: Feature, survey: Survey): Pick<Evidence, 'gaps' | 'gapWeight'> {
  const { tree, spacing, floor } = survey;
  const band = bandOf(survey);
  const triangles = trianglesOf(feature, band / 2);
  const areaEach = triangles.reduce((sum, triangle) => sum + triangle.area, 0) / PROBES;
  const random = seededRandom(1);
  const gaps: Gap[] = [];
  let owed = areaEach / 2;
  for (const {
    corners: [a, b, c],
    normal,
    area,
  } of triangles) {
    for (owed += area; owed > areaEach && areaEach > 0; owed -= areaEach) {
      const [out, across] = [Math.sqrt(random.uniform()), random.uniform()];
      const point = addScaled(addScaled(a, subtract(b, a), out), subtract(c, b), out * across);
      const isUnderside = floor && Math.abs(dot(floor.normal, point) - floor.distance) < 2 * spacing + band;
      if (isUnderside || tree.nearest(...point, 1.6 * spacing + band) >= 0) continue;
      gaps.push([addScaled(point, normal, -band), addScaled(point, normal, band)]);
    }
  }
  return { gaps, gapWeight: areaEach / spacing ** 2 };
}

export function gatherEvidence(feature: Feature, survey: Survey): Evidence {
  const field = featureField(feature, 2 * bandOf(survey));
  return { feature, field, distances: fieldAt(field, survey.sample.positions), ...gapsOn(feature, survey) };
}

export const fieldOf =
  (tree: Evidence[]): Field =>
  (x, y, z) =>
    tree.reduce((soFar, { field, feature }) => combined(soFar, field(x, y, z), feature.operation), Infinity);

/** From each point of the sample to the solid. */
export function distancesOf(tree: Evidence[], survey: Survey): Float64Array {
  const distances = new Float64Array(survey.sample.positions.length / 3).fill(Infinity);
  for (const { distances: own, feature } of tree) {
    for (let i = 0; i < distances.length; i++) distances[i] = combined(distances[i], own[i], feature.operation);
  }
  return distances;
}

/** The points that lie on the solid, each counting less the farther off it is, less those that it ought to have and has not. */
export function scoreOf(tree: Evidence[], survey: Survey): number {
  const band = bandOf(survey);
  const explained = distancesOf(tree, survey).reduce(
    (sum, distance) => sum + Math.max(0, 1 - (distance / band) ** 4),
    0,
  );
  const field = fieldOf(tree);
  const isOnSolid = ([inner, outer]: Gap): boolean => field(...inner) < 0 !== field(...outer) < 0;
  return (
    explained - MISSING * tree.reduce((sum, { gaps, gapWeight }) => sum + gapWeight * gaps.filter(isOnSolid).length, 0)
  );
}
