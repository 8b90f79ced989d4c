export interface Random {
  /** In [0, 1). */
  uniform(): number;
  /** Mean 0, deviation 1. */
  gaussian(): number;
  /** A whole number in [0, count). */
  below(count: number): number;
}

/** A Weyl sequence through an integer hash: the same seed gives the same numbers everywhere. */
export function seededRandom(seed: number): Random {
  let state = seed | 0;
  const uniform = (): number => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
  return {
    uniform,
    gaussian: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
    below: (count) => Math.floor(uniform() * count),
  };
}

/** At most `wanted` distinct indices below `count`, ascending: one from each equal stretch, so file order cannot alias. */
export function sampleIndices(count: number, wanted: number, seed = 1): Uint32Array {
  const random = seededRandom(seed);
  const size = Math.min(count, Math.floor(wanted));
  return Uint32Array.from({ length: size }, (_, i) => {
    const first = Math.floor((i * count) / size);
    return first + random.below(Math.floor(((i + 1) * count) / size) - first);
  });
}
