import type { Box } from '../../../geometry/cloud.ts';
import type { Vec3 } from '../../../geometry/vec3.ts';

/** Nodes a fixed step apart that fill a box and a margin round it, numbered with x fastest. */
export class Lattice {
  readonly origin: Vec3;
  readonly counts: Vec3;
  readonly strides: Vec3;
  readonly size: number;

  constructor(
    { min, max }: Box,
    readonly step: number,
    margin: number,
  ) {
    this.origin = min.map((low) => low - margin) as Vec3;
    this.counts = max.map((high, axis) => Math.ceil((high + margin - this.origin[axis]) / step) + 1) as Vec3;
    this.strides = [1, this.counts[0], this.counts[0] * this.counts[1]];
    this.size = this.strides[2] * this.counts[2];
  }

  pointOf(node: number): Vec3 {
    const { origin, step, counts, strides } = this;
    return [
      origin[0] + step * (node % counts[0]),
      origin[1] + step * (Math.floor(node / strides[1]) % counts[1]),
      origin[2] + step * Math.floor(node / strides[2]),
    ];
  }

  /** The nearest node, or -1 outside the lattice. */
  nodeAt(x: number, y: number, z: number): number {
    const { origin, step, counts } = this;
    const i = Math.floor((x - origin[0]) / step + 0.5);
    const j = Math.floor((y - origin[1]) / step + 0.5);
    const k = Math.floor((z - origin[2]) / step + 0.5);
    const inside = i >= 0 && j >= 0 && k >= 0 && i < counts[0] && j < counts[1] && k < counts[2];
    return inside ? i + counts[0] * (j + counts[1] * k) : -1;
  }

  /** Visits the nodes within `radius` of a point, with their squared distance and their height along `normal`. */
  around(
    centre: Vec3,
    normal: Vec3,
    radius: number,
    visit: (node: number, squared: number, height: number) => void,
  ): void {
    const { origin, step, counts } = this;
    const low = centre.map((x, axis) => Math.max(0, Math.ceil((x - radius - origin[axis]) / step)));
    const high = centre.map((x, axis) => Math.min(counts[axis] - 1, Math.floor((x + radius - origin[axis]) / step)));
    for (let k = low[2]; k <= high[2]; k++) {
      const z = origin[2] + k * step - centre[2];
      for (let j = low[1]; j <= high[1]; j++) {
        const y = origin[1] + j * step - centre[1];
        for (let i = low[0]; i <= high[0]; i++) {
          const x = origin[0] + i * step - centre[0];
          const squared = x * x + y * y + z * z;
          if (squared > radius * radius) continue;
          visit(i + counts[0] * (j + counts[1] * k), squared, x * normal[0] + y * normal[1] + z * normal[2]);
        }
      }
    }
  }

  /** Trilinear, at a point inside the lattice. */
  interpolate(values: Float32Array, point: Vec3): number {
    const { origin, step, counts, strides } = this;
    const x = (point[0] - origin[0]) / step;
    const y = (point[1] - origin[1]) / step;
    const z = (point[2] - origin[2]) / step;
    const i = Math.min(counts[0] - 2, x | 0);
    const j = Math.min(counts[1] - 2, y | 0);
    const k = Math.min(counts[2] - 2, z | 0);
    let sum = 0;
    for (let corner = 0; corner < 4; corner++) {
      const node = i + (j + (corner & 1)) * strides[1] + (k + (corner >> 1)) * strides[2];
      const share = (corner & 1 ? y - j : 1 - y + j) * (corner >> 1 ? z - k : 1 - z + k);
      sum += share * (values[node] + (x - i) * (values[node + 1] - values[node]));
    }
    return sum;
  }
}
