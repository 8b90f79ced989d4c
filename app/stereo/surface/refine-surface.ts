import { clamp } from '../../geometry/statistics.ts';
import type { KernelMemory } from '../../kernels/kernel.ts';
import type { JobContext } from '../../parallel/job.ts';
import type { Task } from '../../parallel/task.ts';
import { multiviewKernel } from '../kernels.ts';
import type { Geometry } from '../poses/geometry.ts';
import type { View } from '../views.ts';
import { type Net, relax } from './net.ts';
import { footprintOf, type Scene } from './scene.ts';
import { type Evidence, settle } from './settle.ts';
import { CONTACT_STRIDE, markSeen, type Sighting, touchOutline } from './sight.ts';

const STAGE = 'Refining the surface';
/** Pixels between a patch's samples, in each round: wide at first, to reach further. */
const PATCH_STEPS = [1.5, 1.1, 1.1];
const PATCH_SIDE = 8;
/** Below this share of texture, a patch is noise or is out of line. */
const LEAST_COHERENCE = 0.55;
/** Neighbouring cells of a depth map share most of their windows, and neighbouring maps a photo. */
const DEPTH_MAP_OVERLAP = 40;

interface PatchWork {
  scene: Scene;
  /** Addresses of the positions, the normals and what each view sees. */
  surface: number[];
  count: number;
  from: number;
  to: number;
  step: number;
  scratch: number;
  results: number;
}

export const matchPatches: Task<PatchWork, void> = {
  name: 'stereo.matchPatches',
  run({ scene, surface, count, from, to, step, scratch, results }) {
    const { memory, camera, views, viewCount } = scene;
    multiviewKernel(memory).matchPatches(camera, views, viewCount, ...surface, count, from, to, step, scratch, results);
  },
};

/** For each vertex, the weight (1 / variance) that each kind of evidence had in the last round. */
export interface Backing {
  texture: Float32Array;
  outline: Float32Array;
  /** One byte for each view and vertex. */
  seen: Uint8Array;
}

/** The depth maps hold each vertex near the place where they first put it. */
function evidenceOfDepthMaps(
  { count, positions, normals }: Net,
  first: Float32Array,
  supports: Float32Array,
): Evidence {
  const weights = supports.map((support) => support / DEPTH_MAP_OVERLAP);
  const pulls = new Float32Array(count);
  for (let k = 0; k < 3 * count; k++)
    pulls[(k / 3) | 0] += weights[(k / 3) | 0] * normals[k] * (first[k] - positions[k]);
  return { weights, pulls };
}

function addPatches({ weights, pulls }: Evidence, results: Float32Array, step: number, spacing: number): void {
  const overlap = Math.max(1, ((PATCH_SIDE * step) / spacing) ** 2);
  for (let i = 0; i < weights.length; i++) {
    const trust = clamp((results[3 * i + 2] - LEAST_COHERENCE) / (0.9 - LEAST_COHERENCE), 0, 1);
    if (!(trust > 0)) continue;
    const weight = (trust * trust * results[3 * i + 1]) / (step * step * overlap);
    weights[i] += weight;
    pulls[i] += weight * step * clamp(results[3 * i], -2, 2);
  }
}

/** A gap much wider than `tolerated` may be a fault of the outline, and pulls less. */
function addContacts({ weights, pulls }: Evidence, contacts: Float32Array[], tolerated: number): Float32Array {
  const added = new Float32Array(weights.length);
  for (const list of contacts) {
    for (let at = 0; at < list.length; at += CONTACT_STRIDE) {
      const weight = list[at + 2] / (1 + (list[at + 1] / tolerated) ** 2);
      added[list[at]] += weight;
      weights[list[at]] += weight;
      pulls[list[at]] += weight * list[at + 1];
    }
  }
  return added;
}

/** Moves the net to where the depth maps, the texture in all views and the outlines together put the surface. */
export async function refineSurface(
  net: Net,
  supports: Float32Array,
  scene: Scene,
  views: View[],
  geometry: Geometry,
  memory: KernelMemory,
  { pool, progress }: JobContext,
): Promise<Backing> {
  const { count, positions, normals, spacing } = net;
  const footprint = footprintOf(geometry);
  const first = positions.slice();
  const sightings = geometry.poses.map(
    (pose): Sighting => ({ camera: geometry.camera, pose, positions, normals, spacing }),
  );
  const seen = memory.allocate(Uint8Array, views.length * count);
  const results = memory.allocate(Float32Array, 3 * count);
  const surface = [positions, normals, seen].map((array) => array.byteOffset);
  const pieces = 4 * pool.size;
  const works = Array.from({ length: pieces }, (_, k) => {
    const [from, to] = [k, k + 1].map((edge) => Math.floor((edge * count) / pieces));
    const scratch = memory.allocate(Uint8Array, 1056 * (views.length + 3)).byteOffset;
    return { scene, surface, count, from, to, scratch, results: results.byteOffset };
  });
  progress(STAGE, 0);
  for (let pass = 0; pass < 3; pass++) relax(net);
  await Promise.all(
    sightings.map((sighting, k) =>
      pool.run(markSeen, { ...sighting, seen: seen.subarray(k * count, (k + 1) * count) }),
    ),
  );
  const backing: Backing = { texture: supports, outline: supports, seen };
  for (const [round, pixels] of PATCH_STEPS.entries()) {
    const step = pixels * footprint;
    const [contacts] = await Promise.all([
      Promise.all(sightings.map((sighting, k) => pool.run(touchOutline, { ...sighting, outline: views[k].outline }))),
      Promise.all(works.map((work) => pool.run(matchPatches, { ...work, step }))),
    ]);
    const evidence = evidenceOfDepthMaps(net, first, supports);
    addPatches(evidence, results, step, spacing);
    backing.texture = evidence.weights.slice();
    backing.outline = addContacts(evidence, contacts, (2 * footprint) / 2 ** round);
    settle(net, evidence);
    relax(net);
    progress(STAGE, (round + 1) / PATCH_STEPS.length);
  }
  return backing;
}
