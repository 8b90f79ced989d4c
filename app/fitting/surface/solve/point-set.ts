import { countOf, type PointCloud } from '../../../geometry/cloud.ts';
import { mean } from '../../../geometry/statistics.ts';
import type { Layout, Net } from '../net.ts';
import type { Workspace } from './kernel.ts';
import { FIELD, RECORD, writeLayout, writeNodes } from './layout.ts';

/** Fewer points than this are not worth a message to another core. */
export const POINT_GRAIN = 15_000;

/** The measured points in kernel memory, each with its parameters, its distance and its weight. */
export class PointSet {
  readonly count: number;
  /** `RECORD` doubles per point. */
  readonly records: Float64Array;
  /** After `locate`: 16 · knot cell + 4 · quarter along u + quarter along v. Cells are numbered u by u. */
  readonly bins: Int32Array;

  constructor(
    readonly workspace: Workspace,
    readonly cloud: PointCloud,
  ) {
    const { positions, confidence } = cloud;
    this.count = countOf(cloud);
    this.records = workspace.memory.allocate(Float64Array, RECORD * this.count);
    this.bins = workspace.memory.allocate(Int32Array, this.count);
    // α and β are set against a point of weight 1.
    const typical = confidence ? mean(confidence) : 0;
    for (let k = 0, at = 0; k < this.count; k++, at += RECORD) {
      for (let axis = 0; axis < 3; axis++) this.records[at + axis] = positions[3 * k + axis];
      const weight = confidence && typical > 0 ? Math.max(1e-6, confidence[k] / typical) : 1;
      this.records[at + FIELD.confidence] = this.records[at + FIELD.weight] = weight;
    }
  }

  place(point: number, u: number, v: number): void {
    this.records[RECORD * point + FIELD.u] = u;
    this.records[RECORD * point + FIELD.v] = v;
  }

  column(field: keyof typeof FIELD): Float64Array {
    const values = new Float64Array(this.count);
    for (let k = 0, at = FIELD[field]; k < this.count; k++, at += RECORD) values[k] = this.records[at];
    return values;
  }

  /** Flags the knot cells that hold a located point. */
  occupiedCells({ breaksU, breaksV }: Layout): Uint8Array {
    const occupied = new Uint8Array((breaksU.length - 1) * (breaksV.length - 1));
    for (let k = 0; k < this.count; k++) occupied[this.bins[k] >> 4] = 1;
    return occupied;
  }

  async locate(layout: Layout): Promise<void> {
    const { workspace, records, bins } = this;
    const release = workspace.memory.mark();
    const values = [writeLayout(workspace.memory, layout), records.byteOffset, bins.byteOffset];
    await workspace.spread('locate', values, 0, this.count, 10 * POINT_GRAIN);
    release();
  }

  /** From each point's present parameters to its nearest point of the net, until a step is shorter than `shortStepMm`. */
  async project(net: Net, shortStepMm: number): Promise<void> {
    const { memory } = this.workspace;
    const release = memory.mark();
    const values = [
      writeLayout(memory, net),
      writeNodes(memory, net.points).byteOffset,
      this.records.byteOffset,
      shortStepMm,
    ];
    await this.workspace.spread('project', values, 0, this.count, POINT_GRAIN);
    release();
    await this.locate(net);
  }
}
