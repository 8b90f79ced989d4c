import { signedDistances } from '../../nurbs/signed-distance.ts';
import type { Face } from '../../nurbs/types.ts';
import type { Task, TaskPool } from '../../parallel/task.ts';

/** Each task first builds its own search tree, which only pays for this many points. */
const WORTH_A_TASK = 40_000;

export const distancesTask: Task<{ faces: Face[]; positions: Float64Array }, Float32Array> = {
  name: 'fit.distances',
  run: ({ faces, positions }) => signedDistances(faces, positions),
};

/** Signed distances from the points to the faces, on all cores. */
export async function measureDistances(faces: Face[], positions: Float64Array, pool: TaskPool): Promise<Float32Array> {
  const count = positions.length / 3;
  const parts = Math.min(pool.size, Math.floor(count / WORTH_A_TASK));
  if (parts < 2) return count > 0 ? signedDistances(faces, positions) : new Float32Array();
  const distances = new Float32Array(count);
  await Promise.all(
    Array.from({ length: parts }, async (_, part) => {
      const [from, to] = [part, part + 1].map((edge) => Math.floor((edge * count) / parts));
      distances.set(await pool.run(distancesTask, { faces, positions: positions.slice(3 * from, 3 * to) }), from);
    }),
  );
  return distances;
}
