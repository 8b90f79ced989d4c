import { gather } from '../geometry/cloud.ts';
import { sizeOf } from '../geometry/far-origin.ts';
import { KdTree } from '../geometry/kd-tree.ts';
import type { Mesh } from '../geometry/mesh.ts';
import { areaNormals, lengthAt } from '../geometry/mesh-normals.ts';
import { pointSpacing } from '../geometry/normals.ts';
import { sampleIndices, seededRandom } from '../geometry/random.ts';
import { mean } from '../geometry/statistics.ts';

const MOST_POINTS = 80_000;
const SHARE_SAMPLES = 20_000;
const NEIGHBOURS = 4;

/** Where on a model a cloud has measured it, and what the cloud says there. */
export class Coverage {
  private readonly kept: Uint32Array;
  private readonly tree: KdTree;
  private readonly spacing: number;
  /** A gap of this radius is a hole, and not the space between two points or two laser lines. */
  private readonly reach: number;

  constructor(mesh: Mesh, measuredPoints: Float64Array) {
    this.kept = sampleIndices(measuredPoints.length / 3, MOST_POINTS);
    this.tree = new KdTree(gather(measuredPoints, 3, this.kept));
    this.spacing = (this.kept.length > 20 && pointSpacing(this.tree)) || 0;
    this.reach = Math.max(2.5 * this.spacing, 0.01 * sizeOf(mesh.positions));
  }

  /** Per place on the surface, 1 if it lies in a hole of the cloud. */
  inferredAt(places: Float64Array): Uint8Array {
    const { tree, reach } = this;
    const inferred = new Uint8Array(places.length / 3);
    let neighbours: KdTree | undefined;
    for (let i = 0; i < inferred.length; i++) {
      const [x, y, z] = [places[3 * i], places[3 * i + 1], places[3 * i + 2]];
      const gap = tree.nearest(x, y, z, 2 * reach) < 0 ? Infinity : Math.sqrt(tree.squaredDistances[0]);
      if (gap <= reach) continue;
      inferred[i] = 1;
      if (gap === Infinity) continue;
      // The hole runs up to the points at its rim, so its margin is not counted as measured.
      neighbours ??= new KdTree(places);
      neighbours.within(x, y, z, gap - this.spacing / 2, (near) => {
        inferred[near] = 1;
      });
    }
    return inferred;
  }

  /** Per place, the mean over the nearest points of a column with `width` numbers a point; NaN in a hole. */
  meanAt(places: Float64Array, column: ArrayLike<number>, width: number): Float32Array {
    const { tree, kept } = this;
    const means = new Float32Array((places.length / 3) * width);
    for (let i = 0; i < places.length / 3; i++) {
      const count = tree.kNearest(places[3 * i], places[3 * i + 1], places[3 * i + 2], NEIGHBOURS, this.reach);
      for (let k = 0; k < width; k++) {
        let sum = 0;
        for (let n = 0; n < count; n++) sum += column[width * kept[tree.found[n]] + k];
        means[width * i + k] = sum / count;
      }
    }
    return means;
  }
}

/** About `count` places, spread evenly by area. */
export function evenPlaces(mesh: Mesh, count: number): Float64Array {
  const { positions, triangles } = mesh;
  const normals = areaNormals(mesh);
  const areas = Float64Array.from({ length: triangles.length / 3 }, (_, t) => lengthAt(normals, 3 * t));
  const share = (mean(areas) * areas.length) / count;
  const random = seededRandom(1);
  const places: number[] = [];
  let owed = share / 2;
  for (let t = 0; t < areas.length && share > 0; t++) {
    for (owed += areas[t]; owed >= share; owed -= share) {
      const [out, across] = [Math.sqrt(random.uniform()), random.uniform()];
      for (let axis = 0; axis < 3; axis++) {
        const [a, b, c] = [0, 1, 2].map((corner) => positions[3 * triangles[3 * t + corner] + axis]);
        places.push(a + out * (b - a + across * (c - b)));
      }
    }
  }
  return Float64Array.from(places);
}

/** The share of the mesh's area that the points cover, from 0 to 1. */
export const measuredShare = (mesh: Mesh, measuredPoints: Float64Array): number =>
  1 - mean(new Coverage(mesh, measuredPoints).inferredAt(evenPlaces(mesh, SHARE_SAMPLES)));
