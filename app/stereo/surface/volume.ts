// The signed distance to the object on a grid, from the depth maps and the visual hull.
// It is computed at the corners of blocks first, and in full only in the blocks that the surface comes near.
import { add, type Vec3 } from '../../geometry/vec3.ts';
import type { KernelMemory } from '../../kernels/kernel.ts';
import type { JobContext } from '../../parallel/job.ts';
import { sharedArray, type Task } from '../../parallel/task.ts';
import { multiviewKernel } from '../kernels.ts';
import { runAll } from '../run-all.ts';
import type { WorkingSpace } from '../working-space.ts';
import type { Scene } from './scene.ts';

export const BLOCK = 4;
/** Distances are kept up to this many voxels, which is `FAR` in the grid. */
const BAND = 4;
const FAR = 120;
const BATCH = 4096;
const MOST_VOXELS = 60_000_000;
const FUSING = 'Fusing';

export interface Volume {
  origin: Vec3;
  voxel: number;
  /** Blocks along x, y and z; there are `BLOCK` times as many voxels. */
  blocks: Vec3;
  /** Positive outside; x runs fastest. */
  values: Int8Array;
  /** The value at the first voxel of each block. */
  corners: Int8Array;
}

/** One task's share of the work: every `step`th piece from `first`, with room for a batch of points. */
interface Share {
  scene: Scene;
  volume: Volume;
  space: WorkingSpace;
  first: number;
  step: number;
  batch: Float32Array;
}

/** Evaluates the first `count` points of the batch. Their values follow the points in it, and then their supports. */
function evaluate({ scene, volume, batch }: Share, count: number): void {
  const { memory, camera, views, viewCount, maps, mapCount } = scene;
  const [points, values, supports] = [0, 3, 4].map((part) => batch.byteOffset + 4 * part * BATCH);
  multiviewKernel(memory).evaluateField(
    camera,
    views,
    viewCount,
    maps,
    mapCount,
    BAND * volume.voxel,
    points,
    count,
    values,
    supports,
  );
}

/** Collects voxels and stores their values, a batch at a time. */
class Sampler {
  private readonly targets = new Uint32Array(BATCH);
  private count = 0;

  constructor(
    private readonly share: Share,
    private readonly into: Int8Array,
  ) {}

  add(i: number, j: number, k: number, target: number): void {
    const { batch, volume } = this.share;
    batch[3 * this.count] = volume.origin[0] + i * volume.voxel;
    batch[3 * this.count + 1] = volume.origin[1] + j * volume.voxel;
    batch[3 * this.count + 2] = volume.origin[2] + k * volume.voxel;
    this.targets[this.count++] = target;
    if (this.count === BATCH) this.flush();
  }

  flush(): void {
    const { batch, volume, space } = this.share;
    evaluate(this.share, this.count);
    for (let n = 0; n < this.count; n++) {
      const z = batch[3 * n + 2];
      const beyond = Math.max(
        Math.sqrt(batch[3 * n] ** 2 + batch[3 * n + 1] ** 2) - space.radius,
        space.bottom - z,
        z - space.top,
      );
      const value = Math.max(batch[3 * BATCH + n], Math.min(1, beyond / (BAND * volume.voxel)));
      this.into[this.targets[n]] = Math.round(FAR * value) || (value < 0 ? -1 : 1);
    }
    this.count = 0;
  }
}

export const sampleCorners: Task<Share, void> = {
  name: 'stereo.sampleCorners',
  run(share) {
    const { blocks, corners } = share.volume;
    const sampler = new Sampler(share, corners);
    for (let k = share.first; k < blocks[2]; k += share.step) {
      for (let j = 0; j < blocks[1]; j++) {
        for (let i = 0; i < blocks[0]; i++)
          sampler.add(BLOCK * i, BLOCK * j, BLOCK * k, (k * blocks[1] + j) * blocks[0] + i);
      }
    }
    sampler.flush();
  },
};

/** 1 if the block is clear of the surface and outside, -1 if clear and inside, 0 if the surface may cross it. */
function sideOfBlock({ blocks, corners }: Volume, i: number, j: number, k: number): number {
  if (i + 1 >= blocks[0] || j + 1 >= blocks[1] || k + 1 >= blocks[2]) return 1;
  let low = FAR;
  let high = -FAR;
  for (let corner = 0; corner < 8; corner++) {
    const value = corners[((k + (corner >> 2)) * blocks[1] + j + ((corner >> 1) & 1)) * blocks[0] + i + (corner & 1)];
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  if (low > 0.45 * FAR) return 1;
  return high < -0.25 * FAR ? -1 : 0;
}

export const sampleBlocks: Task<Share, void> = {
  name: 'stereo.sampleBlocks',
  run(share) {
    const { blocks, values } = share.volume;
    const sampler = new Sampler(share, values);
    const [columns, rows] = [BLOCK * blocks[0], BLOCK * blocks[1]];
    for (let k = share.first; k < blocks[2]; k += share.step) {
      values.fill(FAR, BLOCK * k * rows * columns, BLOCK * (k + 1) * rows * columns);
      for (let block = 0; block < blocks[0] * blocks[1]; block++) {
        const i = block % blocks[0];
        const j = Math.floor(block / blocks[0]);
        const side = sideOfBlock(share.volume, i, j, k);
        for (let n = 0; side <= 0 && n < BLOCK ** 3; n++) {
          const x = BLOCK * i + (n & 3);
          const y = BLOCK * j + ((n >> 2) & 3);
          const z = BLOCK * k + (n >> 4);
          if (side < 0) values[(z * rows + y) * columns + x] = -FAR;
          else sampler.add(x, y, z, (z * rows + y) * columns + x);
        }
      }
    }
    sampler.flush();
  },
};

export const sampleSupport: Task<Share & { positions: Float32Array; supports: Float32Array }, void> = {
  name: 'stereo.sampleSupport',
  run(share) {
    const { positions, supports, batch } = share;
    for (let from = share.first * BATCH; from < supports.length; from += share.step * BATCH) {
      const count = Math.min(BATCH, supports.length - from);
      batch.set(positions.subarray(3 * from, 3 * (from + count)));
      evaluate(share, count);
      supports.set(batch.subarray(4 * BATCH, 4 * BATCH + count), from);
    }
  },
};

/** Blurs the values in place, which closes the pinholes of lone wrong depths. The blur moves them by a voxel. */
function smoothed(volume: Volume, memory: WebAssembly.Memory): Volume {
  const { values, blocks, origin, voxel } = volume;
  const steps = [1, BLOCK * blocks[0], BLOCK * blocks[0] * BLOCK * blocks[1]];
  for (const step of [...steps, ...steps]) multiviewKernel(memory).smoothField(values.byteOffset, values.length, step);
  return { ...volume, origin: add(origin, [voxel, voxel, voxel]) };
}

export interface FusedVolume {
  volume: Volume;
  /** For each position, the sum of 1 / variance of the depth maps that put the surface there. */
  supportAt(positions: Float32Array): Promise<Float32Array>;
}

export async function fuseVolume(
  scene: Scene,
  space: WorkingSpace,
  wantedVoxel: number,
  memory: KernelMemory,
  context: JobContext,
): Promise<FusedVolume> {
  const sides = [2 * space.radius, 2 * space.radius, space.top - space.bottom];
  const voxel = Math.max(wantedVoxel, Math.cbrt((sides[0] * sides[1] * sides[2]) / MOST_VOXELS));
  const margin = 3.5 * voxel;
  const blocks = sides.map((side) => Math.ceil((side + 2 * margin) / (BLOCK * voxel)) + 1) as Vec3;
  const count = blocks[0] * blocks[1] * blocks[2];
  const volume: Volume = {
    origin: [-space.radius - margin, -space.radius - margin, space.bottom - margin],
    voxel,
    blocks,
    values: memory.allocate(Int8Array, count * BLOCK ** 3),
    corners: sharedArray(Int8Array, count),
  };
  const step = 2 * context.pool.size;
  const shares = Array.from({ length: step }, (_, first) => {
    return { scene, volume, space, first, step, batch: memory.allocate(Float32Array, 5 * BATCH) };
  });
  await Promise.all(shares.map((share) => context.pool.run(sampleCorners, share)));
  await runAll(context, FUSING, sampleBlocks, shares);
  return {
    volume: smoothed(volume, scene.memory),
    async supportAt(positions) {
      const supports = sharedArray(Float32Array, positions.length / 3);
      await Promise.all(shares.map((share) => context.pool.run(sampleSupport, { ...share, positions, supports })));
      return supports;
    },
  };
}
