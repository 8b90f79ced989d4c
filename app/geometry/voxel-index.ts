export interface VoxelIndex {
  /** Per point: the number of its voxel. Only occupied voxels are numbered. */
  voxelOf: Uint32Array;
  /** Per voxel: its first point, and how many it holds. */
  first: Uint32Array;
  sizes: Uint32Array;
}

/** Groups points whose `width` whole-number keys are all equal, in linear time. */
export function groupByKeys(keys: Int32Array, width: number): VoxelIndex {
  const count = keys.length / width;
  const mask = 2 ** Math.ceil(Math.log2(2 * count + 2)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const [voxelOf, first, sizes] = [new Uint32Array(count), new Uint32Array(count), new Uint32Array(count)];
  const alike = (a: number, b: number): boolean => {
    for (let k = 0; k < width; k++) if (keys[width * a + k] !== keys[width * b + k]) return false;
    return true;
  };
  let groups = 0;
  for (let i = 0; i < count; i++) {
    let hash = 0;
    for (let k = 0; k < width; k++) {
      hash = Math.imul(hash ^ keys[width * i + k], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = Math.imul(hash, 0x85ebca6b) >>> 4;
    while (table[slot & mask] >= 0 && !alike(i, first[table[slot & mask]])) slot++;
    if (table[slot & mask] < 0) {
      first[groups] = i;
      table[slot & mask] = groups++;
    }
    voxelOf[i] = table[slot & mask];
    sizes[voxelOf[i]]++;
  }
  return { voxelOf, first: first.slice(0, groups), sizes: sizes.slice(0, groups) };
}

/** Sorts points into cubes of the given side. `first` is then an evenly thinned cloud. */
export function indexVoxels(positions: Float64Array, side: number): VoxelIndex {
  const keys = new Int32Array(positions.length);
  for (let i = 0; i < keys.length; i++) keys[i] = Math.floor(positions[i] / side);
  return groupByKeys(keys, 3);
}
