import { boundsOf, gather } from '../../geometry/cloud.ts';
import { KdTree } from '../../geometry/kd-tree.ts';
import { pointSpacing } from '../../geometry/normals.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { mean, median } from '../../geometry/statistics.ts';
import { distance, dot, subtract, type Vec3, vec3At } from '../../geometry/vec3.ts';
import { indexVoxels } from '../../geometry/voxel-index.ts';
import { curvePoints } from '../../nurbs/evaluate-curve.ts';
import { fitCurve, parametersOf } from '../../nurbs/fit-curve.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import { Spine } from './spine.ts';

const NEIGHBOURS = 14;
const RINGS = 48;
const NODES = 3000;
const STIFFNESSES = [0.01, 0.05, 0.25, 1.5];

/** The length of the shortest way over the surface from one point to each; infinite where there is none. */
function walkFrom(start: number, tree: KdTree): Float64Array {
  const { positions } = tree;
  const walks = new Float64Array(positions.length / 3).fill(Infinity);
  walks[start] = 0;
  for (const front = new Set([start]); front.size > 0; ) {
    const here = [...front].reduce((best, node) => (walks[node] < walks[best] ? node : best));
    front.delete(here);
    const count = tree.kNearest(positions[3 * here], positions[3 * here + 1], positions[3 * here + 2], NEIGHBOURS);
    for (let k = 0; k < count; k++) {
      const walk = walks[here] + Math.sqrt(tree.squaredDistances[k]);
      if (walk >= walks[tree.found[k]]) continue;
      walks[tree.found[k]] = walk;
      front.add(tree.found[k]);
    }
  }
  return walks;
}

const farthest = (walks: Float64Array): number => walks.indexOf(Math.max(...walks.filter(Number.isFinite)));

/** About `NODES` points spread evenly over the surface, so that a ring's centroid is its centre. */
function evenNodes(positions: Float64Array): Float64Array {
  const { min, max } = boundsOf(positions);
  const guess = distance(min, max) / 40;
  const side = guess * Math.sqrt(indexVoxels(positions, guess).first.length / NODES);
  return gather(positions, 3, indexVoxels(positions, side).first);
}

interface Ring {
  centre: Vec3;
  radius: number;
  size: number;
}

/** Bands of points that are equally much nearer, over the surface, to one tip than to the other. */
function ringsOf(tree: KdTree): Ring[] {
  const { positions } = tree;
  const fromTop = walkFrom(farthest(walkFrom(tree.nearest(...principalAxes(positions).centroid), tree)), tree);
  const fromBottom = walkFrom(farthest(fromTop), tree);
  const length = fromTop[farthest(fromTop)];
  const count = Math.max(1, Math.min(RINGS, Math.floor(length / (1.5 * pointSpacing(tree)))));
  const bands = Array.from({ length: count }, (): number[] => []);
  fromTop.forEach((walk, i) => {
    bands[Math.floor(count * (0.5 + (0.4999 * (walk - fromBottom[i])) / length))]?.push(i);
  });
  if (bands.flat().length < 0.7 * fromTop.length) return [];
  return bands
    .filter((band) => band.length > 2)
    .map((band) => {
      const centre = principalAxes(positions, band).centroid;
      return { centre, radius: mean(band.map((i) => distance(vec3At(positions, i), centre))), size: band.length };
    });
}

/**
 * Lines through the middle of a long, bent shape, each stiffer than the last, with the higher end along `up` first.
 * None for a cloud in pieces.
 */
export function centreLines(positions: Float64Array, up: Vec3): Spine[] {
  const rings = ringsOf(new KdTree(evenNodes(positions)));
  if (rings.length < 6) return [];
  if (dot(subtract(rings[0].centre, rings[rings.length - 1].centre), up) < 0) rings.reverse();
  const centres = Float64Array.from(rings.flatMap((ring) => ring.centre));
  const parameters = parametersOf(centres, 3, 'chord');
  const thinnest = 0.3 * median(rings.map((ring) => ring.radius));
  const breaks = [0];
  let run = 0;
  for (let i = 1; i < rings.length - 2; i++) {
    run += distance(rings[i].centre, rings[i - 1].centre) / Math.max(thinnest, rings[i].radius);
    if (run > 2 * breaks.length) breaks.push(parameters[i]);
  }
  const options = { degree: 3, breaks: [...breaks, 1], confidence: rings.map((ring) => ring.size) };
  return STIFFNESSES.map((smoothing) => {
    const points = curvePoints(fitCurve(centres, 3, parameters, { ...options, smoothing }), evenBreaks(512));
    return new Spine(Array.from({ length: points.length / 3 }, (_, i) => vec3At(points, i)));
  });
}
