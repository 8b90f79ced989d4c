import { countOf, gather, joinClouds, type PointCloud } from '../geometry/cloud.ts';
import { KdTree } from '../geometry/kd-tree.ts';
import { estimateNormals, pointSpacing } from '../geometry/normals.ts';
import { sampleIndices } from '../geometry/random.ts';
import { clamp, median, robustSigma } from '../geometry/statistics.ts';
import { dot, subtract, vec3At } from '../geometry/vec3.ts';
import type { Reconstruction } from './reconstruction.ts';

const SAMPLES = 5000;
const LEAST_SHARED = 50;
/** Beyond this, the two sources are not measuring the same surface. */
const WIDEST_GAP_MM = 1;

/** The robust deviation of the laser's points from the photos' surface, where both have points. */
function gapBetween(laser: PointCloud, photos: PointCloud): number {
  const tree = new KdTree(photos.positions);
  const reach = WIDEST_GAP_MM + 2 * pointSpacing(tree);
  const probes = gather(laser.positions, 3, sampleIndices(countOf(laser), SAMPLES));
  const normals = estimateNormals(tree, 16, probes);
  const gaps: number[] = [];
  for (let i = 0; i < probes.length / 3; i++) {
    const nearest = tree.nearest(...vec3At(probes, i), reach);
    if (nearest >= 0)
      gaps.push(dot(vec3At(normals, i), subtract(vec3At(probes, i), vec3At(photos.positions, nearest))));
  }
  return gaps.length < LEAST_SHARED ? Infinity : robustSigma(gaps);
}

/** Scales confidence so that the cloud's typical point has `typical`. */
function weighted(cloud: PointCloud, typical: number): PointCloud {
  const own = cloud.confidence ?? new Float32Array(countOf(cloud)).fill(1);
  const factor = typical / median(own);
  return { ...cloud, confidence: own.map((value) => clamp(factor * value, 1e-6, 1)) };
}

/** One cloud from both, each weighted by its variance: the photos' is what the gap leaves after the laser's own noise. */
export function fuseSources(laser: Reconstruction, photos: Reconstruction): Reconstruction {
  const gapMm = gapBetween(laser.cloud, photos.cloud);
  if (!(gapMm <= WIDEST_GAP_MM)) {
    return {
      ...laser,
      notes: [...laser.notes, 'The photos do not agree with the laser, and were left out. Calibrate the rig again.'],
    };
  }
  const laserVariance = Number(laser.figures.stripeNoiseMm) ** 2;
  const share = clamp(laserVariance / Math.max(gapMm ** 2 - laserVariance, laserVariance) || 1, 0.01, 1);
  const cloud = joinClouds([weighted(laser.cloud, 0.5), weighted(photos.cloud, 0.5 * share)]);
  const note = `The photos added ${countOf(photos.cloud)} points, which lie within ${gapMm.toFixed(3)} mm of the laser's.`;
  return {
    cloud,
    quality: laser.quality,
    notes: [...laser.notes, ...photos.notes, note],
    figures: { ...photos.figures, ...laser.figures, photoPoints: countOf(photos.cloud), photoGapMm: gapMm },
  };
}
