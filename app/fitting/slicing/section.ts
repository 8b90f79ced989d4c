import { InputError } from '../../errors.ts';
import { KdTree } from '../../geometry/kd-tree.ts';
import type { Mesh } from '../../geometry/mesh.ts';
import { estimateNormals, pointSpacing } from '../../geometry/normals.ts';
import type { Rigid } from '../../geometry/rigid.ts';
import { quantile } from '../../geometry/statistics.ts';
import { type Plane, scale } from '../../geometry/vec3.ts';
import { measureSection } from '../../metrology/section.ts';
import { wallTraces } from '../extrude/slice-walls.ts';
import { pointsWhere } from '../features/cap.ts';
import { columnOf, dropZ, filterFacets, frameAlong, toLocal } from '../features/survey.ts';
import { samplePositions } from '../prepare/prepare-cloud.ts';
import type { Profile } from './contour.ts';
import { regionsOf } from './outline.ts';
import { apart, between, diagonalOf, point2At, rectangleOf } from './point2.ts';
import { traceProfile } from './trace.ts';

export interface SectionOptions {
  /** Of the slab of points that is used; by default it follows their spacing. */
  thicknessMm?: number;
  /** By default the curves follow the points as closely as their noise allows. */
  toleranceMm?: number;
}

export interface PlaneSection {
  /** The cloud's frame from the drawing's. Its origin is the plane's nearest point to the cloud's origin. */
  frame: Rigid;
  /** Each outline followed by its holes, then any open contours. */
  profile: Profile;
}

/** A surface within about 25° of the plane is cut by it nowhere in particular. */
const GRAZING = 0.9;
/** The slab is this many point spacings thick. */
const SPACINGS = 4;

/** Flat xy: the points near z = 0, each slid along its own surface into that plane, so that slopes stay thin. */
function slabTraces(local: Float64Array, thicknessMm: number | undefined): Float64Array {
  const few = samplePositions(local, 50_000);
  const pitch = pointSpacing(new KdTree(few)) * Math.sqrt(few.length / local.length);
  const half = (thicknessMm ?? SPACINGS * pitch) / 2;
  const around = pointsWhere(local, (z) => Math.abs(z) <= half + 3 * pitch);
  const positions = samplePositions(
    pointsWhere(around, (z) => Math.abs(z) <= half),
    200_000,
  );
  const normals = Float64Array.from(estimateNormals(new KdTree(around), 20, positions));
  return wallTraces(
    filterFacets({ positions, normals }, (i) => Math.abs(normals[3 * i + 2]) < GRAZING),
    true,
  );
}

/** Flat xy, closely spaced along the mesh's exact cut. */
function meshTraces(mesh: Mesh, plane: Plane, frame: Rigid): Float64Array {
  const ends = dropZ(toLocal(frame, measureSection(mesh, plane).segments));
  const pitch = diagonalOf(rectangleOf(ends)) / 2500;
  const points: number[] = [];
  for (let i = 0; i < ends.length / 2 && pitch > 0; i += 2) {
    const [from, to] = [point2At(ends, i), point2At(ends, i + 1)];
    const count = Math.ceil(apart(from, to) / pitch);
    for (let k = 0; k < count; k++) points.push(...between(from, to, (k + 0.5) / count));
  }
  return Float64Array.from(points);
}

/** Slices a cloud, or a mesh if it has triangles, and fits lines, arcs and splines to the cut (Kantz, chapter 4). */
export function sectionOf(
  source: { positions: Float64Array; triangles?: Uint32Array },
  plane: Plane,
  options: SectionOptions = {},
): PlaneSection {
  const frame = frameAlong(plane.normal, scale(plane.normal, plane.distance));
  const { positions, triangles } = source;
  const local = toLocal(frame, positions);
  const flat = triangles?.length
    ? meshTraces({ positions, triangles }, plane, frame)
    : slabTraces(local, options.thicknessMm);
  // A mesh is noiseless, but its facets are not the shape.
  const toleranceMm = options.toleranceMm ?? (triangles?.length ? 1e-3 * diagonalOf(rectangleOf(flat)) : 0);
  const traced = traceProfile(flat, { toleranceMm, persist: true });
  if (traced.length === 0) {
    const heights = columnOf(local, 2);
    const [low, high] = [0, 1].map((share) => (quantile(heights, share) + plane.distance).toFixed(2));
    throw new InputError(
      `The plane at ${plane.distance.toFixed(2)} mm cuts no curve. The points lie from ${low} to ${high} mm along its normal: ` +
        'move it between those and off any flat face, or take a thicker slice.',
    );
  }
  const loops = regionsOf(traced.filter((contour) => contour.closed)).flat();
  return { frame, profile: [...loops, ...traced.filter((contour) => !contour.closed)] };
}
