import { clamp } from '../../geometry/statistics.ts';
import type { KernelMemory } from '../../kernels/kernel.ts';
import type { Task, TaskPool } from '../../parallel/task.ts';
import { multiviewKernel } from '../kernels.ts';
import { diffuse, type Net } from './net.ts';
import type { Scene } from './scene.ts';
import type { Evidence } from './settle.ts';

export const PATCH_SIDE = 8;
const SCRATCH_BYTES_IN_VIEW = 1056;
/** Patches overlap so much that one for every third vertex loses nothing. */
const STRIDE = 3;
/** Vertices to a call. Many short calls let the engine swap in its optimised code, and share the work evenly. */
const RUN = 200 * STRIDE;
/** Below this share of texture, a patch is noise or is out of line. */
const LEAST_COHERENCE = 0.55;

interface PatchWork {
  scene: Scene;
  /** Addresses of the positions, the normals and what each view sees. */
  surface: number[];
  count: number;
  first: number;
  /** From the start of one run to the start of this task's next. */
  leap: number;
  step: number;
  scratch: number;
  results: number;
}

export const matchPatches: Task<PatchWork, void> = {
  name: 'stereo.matchPatches',
  run({ scene, surface, count, first, leap, step, scratch, results }) {
    const { memory, camera, views, viewCount } = scene;
    for (let from = first; from < count; from += leap) {
      const to = Math.min(count, from + RUN);
      multiviewKernel(memory).matchPatches(
        camera,
        views,
        viewCount,
        ...surface,
        count,
        from,
        to,
        STRIDE,
        step,
        scratch,
        results,
      );
    }
  },
};

/** What the texture in all views says of each vertex's height, from patches with samples `step` mm apart. */
export async function evidenceOfPatches(
  net: Net,
  scene: Scene,
  seen: Uint8Array,
  step: number,
  round: number,
  memory: KernelMemory,
  pool: TaskPool,
): Promise<Evidence> {
  const { count, spacing } = net;
  const release = memory.mark();
  const results = memory.allocate(Float32Array, 3 * count);
  const surface = [net.positions, net.normals, seen].map((array) => array.byteOffset);
  const tasks = 2 * pool.size;
  const common = { scene, surface, count, leap: tasks * RUN, step, results: results.byteOffset };
  await Promise.all(
    Array.from({ length: tasks }, (_, k) => {
      const scratch = memory.allocate(Uint8Array, SCRATCH_BYTES_IN_VIEW * (scene.viewCount + 3)).byteOffset;
      return pool.run(matchPatches, { ...common, first: k * RUN + (round % STRIDE), scratch });
    }),
  );
  const [weights, pulls] = [new Float32Array(count), new Float32Array(count)];
  const overlap = Math.max(1, ((PATCH_SIDE * step) / spacing) ** 2 / STRIDE);
  for (let i = 0; i < count; i++) {
    const trust = clamp((results[3 * i + 2] - LEAST_COHERENCE) / (0.9 - LEAST_COHERENCE), 0, 1);
    if (!(trust > 0)) continue;
    weights[i] = (trust * trust * results[3 * i + 1]) / (step * step * overlap);
    pulls[i] = weights[i] * step * clamp(results[3 * i], -2, 2);
  }
  release();
  return { weights: diffuse(net, weights, 1), pulls: diffuse(net, pulls, 1) };
}
