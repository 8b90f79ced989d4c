import type { Model } from '../fitting/model.ts';
import { countOf, type PointCloud, selectPoints } from '../geometry/cloud.ts';
import { KdTree } from '../geometry/kd-tree.ts';
import { shadingOf } from '../geometry/mesh-normals.ts';
import { estimateNormals } from '../geometry/normals.ts';
import { sampleIndices } from '../geometry/random.ts';
import { withoutStrays } from '../metrology/compare.ts';
import { Coverage } from '../metrology/coverage.ts';
import { pictureMesh } from '../metrology/model-mesh.ts';
import { cloudPaint, plainPaint } from './paint.ts';
import { pngOf } from './png.ts';
import { develop, rasteriseMesh, rasterisePoints, type View } from './raster.ts';

/** From a little above and to the side of where the camera stands. */
export const FRONT_VIEW: View = { azimuth: -25, elevation: 25 };
const MOST_POINTS = 30_000;

/** A PNG on a clear background: the model in the cloud's colours, or either one alone. */
export function renderThumbnail({ model, cloud }: { model?: Model; cloud?: PointCloud }, size = 256): Uint8Array {
  // One far stray would shrink the object to a dot.
  const few = cloud && withoutStrays(selectPoints(cloud, sampleIndices(countOf(cloud), MOST_POINTS)));
  const positions = few?.positions ?? new Float64Array();
  const mesh = model ? pictureMesh(model) : { positions, triangles: new Uint32Array() };
  const sight = model
    ? rasteriseMesh(mesh, shadingOf(mesh), FRONT_VIEW, size)
    : rasterisePoints(positions, few?.normals ?? estimateNormals(new KdTree(positions)), FRONT_VIEW, size);
  return pngOf(develop(sight, few?.colours ? cloudPaint(new Coverage(mesh, positions), few.colours) : plainPaint));
}
