import { filterPoints, gather, joinClouds, type PointCloud } from '../geometry/cloud.ts';
import { KdTree } from '../geometry/kd-tree.ts';
import { estimateNormals } from '../geometry/normals.ts';
import { rotate, rotationAboutZ } from '../geometry/rigid.ts';
import { add, dot, normalise, scale, subtract, vec3At } from '../geometry/vec3.ts';
import { indexVoxels, type VoxelIndex } from '../geometry/voxel-index.ts';
import { type Sweep, stripeSpacing, turnedBack } from './sweep.ts';

const FINEST_CELL_MM = 0.7;
const NORMAL_NEIGHBOURS = 12;
const LEAST_LINK_MM = 2.5;
/** An island with this share of the largest one's area is an object in its own right, if its stripe was clear. */
const OWN_RIGHT = 0.005;
const CLEAR = 0.25;
/** Any other is a part of the object, such as a dark patch, if it is this near and no mere speck. */
const NEAR_MM = 5;
const SPECK_CELLS = 10;

function centroidsOf(positions: Float64Array, { voxelOf, sizes }: VoxelIndex): Float64Array {
  const centroids = new Float64Array(3 * sizes.length);
  for (let i = 0; i < voxelOf.length; i++) {
    for (let axis = 0; axis < 3; axis++)
      centroids[3 * voxelOf[i] + axis] += positions[3 * i + axis] / sizes[voxelOf[i]];
  }
  return centroids;
}

function islandsOf(tree: KdTree, link: number): number[][] {
  const reached = new Uint8Array(tree.positions.length / 3);
  const islands: number[][] = [];
  for (let seed = 0; seed < reached.length; seed++) {
    if (reached[seed]) continue;
    reached[seed] = 1;
    const island = [seed];
    const visit = (cell: number): void => {
      if (!reached[cell]) island.push(cell);
      reached[cell] = 1;
    };
    for (const cell of island) tree.within(...vec3At(tree.positions, cell), link, visit);
    islands.push(island);
  }
  return islands;
}

/** Flags the cells that belong to the object. */
function objectCells(tree: KdTree, confidence: Float32Array, link: number): Uint8Array {
  const kept = new Uint8Array(tree.positions.length / 3);
  const weightOf = (island: number[]): number => island.reduce((sum, cell) => sum + confidence[cell], 0);
  const islands = islandsOf(tree, link)
    .map((cells) => ({ cells, weight: weightOf(cells) }))
    .sort((a, b) => b.weight - a.weight);
  const nearKept = (cell: number): boolean => {
    let near = false;
    tree.within(...vec3At(tree.positions, cell), Math.max(NEAR_MM, 1.5 * link), (other) => {
      near ||= kept[other] === 1;
    });
    return near;
  };
  for (const [rank, { cells, weight }] of islands.entries()) {
    const ownRight = cells.length >= OWN_RIGHT * islands[0].cells.length && weight >= CLEAR * cells.length;
    if (rank === 0 || (cells.length >= SPECK_CELLS && (ownRight || cells.some(nearKept))))
      for (const cell of cells) kept[cell] = 1;
  }
  return kept;
}

/** Per point, in the object frame: midway between the ways to the camera and to the laser, which both saw its front. */
function frontsOf({ sheet, seen, angles }: Sweep): Float32Array {
  const fronts = new Float32Array(seen.positions.length);
  let back = rotationAboutZ(0);
  for (let i = 0; i < angles.length; i++) {
    if (angles[i] !== angles[i - 1]) back = rotationAboutZ(-angles[i]);
    const toEye = normalise(subtract(sheet.eye, vec3At(seen.positions, i)));
    const toLaser = add(scale(sheet.towardLaser, Math.hypot(toEye[0], toEye[1])), [0, 0, toEye[2]]);
    fronts.set(rotate(back, add(toEye, toLaser)), 3 * i);
  }
  return fronts;
}

/**
 * One cloud with outward normals and without strays. Points lie far closer along a stripe than across, so both are
 * found on cells as wide as the stripes are apart.
 */
export function surfaceOf(sweeps: Sweep[]): PointCloud {
  const cloud = joinClouds(
    sweeps.map((sweep) => ({ ...sweep.seen, positions: turnedBack(sweep), normals: frontsOf(sweep) })),
  );
  const spacing = Math.min(...sweeps.map(stripeSpacing));
  const cells = indexVoxels(cloud.positions, Math.max(FINEST_CELL_MM, 0.8 * spacing));
  const tree = new KdTree(centroidsOf(cloud.positions, cells));
  const cellNormals = estimateNormals(tree, NORMAL_NEIGHBOURS);
  const normals = cloud.normals as Float32Array;
  for (const [i, cell] of cells.voxelOf.entries()) {
    const normal = vec3At(cellNormals, cell);
    normals.set(dot(normal, vec3At(normals, i)) < 0 ? scale(normal, -1) : normal, 3 * i);
  }
  const kept = objectCells(
    tree,
    gather(cloud.confidence as Float32Array, 1, cells.first),
    Math.max(LEAST_LINK_MM, 2 * spacing),
  );
  return filterPoints(cloud, (i) => kept[cells.voxelOf[i]] === 1);
}
