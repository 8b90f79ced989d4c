// Writes the layouts that app/kernels/assembly/surface/layout.ts reads.
import type { KernelMemory } from '../../../kernels/kernel.ts';
import { Basis } from '../../../nurbs/basis.ts';
import { columnsOf, DEGREE, knotsOf, type Layout, rowsOf } from '../net.ts';

/** Doubles per control point in a vector of the linear system. */
export const NODE = 4;
/** Doubles per control point in the stencil, and the place of the diagonal among them. */
export const STENCIL = 49;
export const CENTRE = 24;
/** Doubles per measured point, which starts with x, y and z, and the places of the others. */
export const RECORD = 8;
export const FIELD = { confidence: 3, u: 4, v: 5, distance: 6, weight: 7 } as const;

const BUCKETS = 1024;
const SPAN = 18;

function writeAxis(memory: KernelMemory, breaks: number[], wraps: boolean): number {
  const spans = breaks.length - 1;
  const header = (BUCKETS + 4) / 2;
  const table = memory.allocate(Float64Array, header + SPAN * spans + 1);
  const buckets = new Int32Array(table.buffer, table.byteOffset, BUCKETS + 1);
  for (let bucket = 0, span = 0; bucket <= BUCKETS; bucket++) {
    while (span < spans - 1 && breaks[span + 1] <= bucket / BUCKETS) span++;
    buckets[bucket] = span;
  }
  const basis = new Basis(knotsOf(breaks, wraps), DEGREE);
  for (let span = 0; span < spans; span++) {
    const width = breaks[span + 1] - breaks[span];
    basis.evaluate(breaks[span], DEGREE);
    const taylor = [1, width, width ** 2 / 2, width ** 3 / 6];
    table.set(
      [breaks[span], 1 / width, ...basis.values.map((value, k) => value * taylor[k >> 2])],
      header + SPAN * span,
    );
  }
  table[header + SPAN * spans] = Infinity;
  return table.byteOffset;
}

/** The address of the kernels' description of this layout. */
export function writeLayout(memory: KernelMemory, layout: Layout): number {
  const { breaksU, breaksV, wraps, poles } = layout;
  const axes = [writeAxis(memory, breaksU, false), writeAxis(memory, breaksV, wraps)];
  const fields = memory.allocate(Uint32Array, 8);
  fields.set([...axes, rowsOf(layout), columnsOf(layout), breaksV.length - 1, ...[wraps, ...poles].map(Number)]);
  return fields.byteOffset;
}

export function writeNodes(memory: KernelMemory, points: Float64Array): Float64Array {
  const nodes = memory.allocate(Float64Array, (NODE * points.length) / 3);
  for (let n = 0; n < points.length / 3; n++) {
    for (let axis = 0; axis < 3; axis++) nodes[NODE * n + axis] = points[3 * n + axis];
  }
  return nodes;
}

export function readNodes(nodes: Float64Array): Float64Array {
  const points = new Float64Array((3 * nodes.length) / NODE);
  for (let n = 0; n < points.length / 3; n++) {
    for (let axis = 0; axis < 3; axis++) points[3 * n + axis] = nodes[NODE * n + axis];
  }
  return points;
}
