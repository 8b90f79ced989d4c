import type { LineProbe, MeasuringLine } from '../../devices/line-probe.ts';
import { InputError } from '../../errors.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';
import { type Axis, asXy, type Cell, Layer, type Run } from './layer.ts';
import { fitMeasuredLine, fitRemeasuredLine, type Profile } from './line-curve.ts';

/** A rectangle from the origin, in mm, and how to measure it. */
export interface NetworkPlan {
  width: number;
  depth: number;
  /** Between the first pass's lines, and between readings along them. */
  spacing: number;
  pitch: number;
  toleranceMm: number;
  /** How many times a patch may be split. */
  levels: number;
}

/** Table 1 of the paper. */
export const USUAL_PLAN: NetworkPlan = { width: 48, depth: 36, spacing: 4, pitch: 0.5, toleranceMm: 0.1, levels: 3 };

export interface Patch {
  level: number;
  cell: Cell;
  from: [number, number];
  to: [number, number];
}

/** Measuring lines, and the quadtree of Coons patches that they bound, as a height over the plan's rectangle. */
export class Network {
  /** Those that are not split. */
  patches: Patch[] = [];
  readonly lines: MeasuringLine[] = [];
  private readonly layers: Layer[] = [];
  private readonly profiles = new Map<string, Map<number, number>>();

  constructor(
    readonly plan: NetworkPlan,
    private readonly probe: LineProbe,
  ) {}

  heightAt(x: number, y: number): number {
    let height = 0;
    for (const layer of this.layers) height += layer.heightAt(x, y);
    return height;
  }

  /** The distance of a point from the surface, to first order. */
  distanceTo(x: number, y: number, z: number): number {
    const step = this.plan.pitch / 8;
    const height = this.heightAt(x, y);
    return (
      (z - height) /
      Math.hypot(1, (this.heightAt(x + step, y) - height) / step, (this.heightAt(x, y + step) - height) / step)
    );
  }

  /** Finds which of the deepest level's `patches` holds a place. */
  locator(patches: Patch[]): (x: number, y: number) => number | undefined {
    const layer = this.layers[this.layers.length - 1];
    const indices = new Map(patches.map(({ cell }, index) => [layer.key(...cell), index]));
    return (x, y) => indices.get(layer.key(...layer.cellAt(x, y)));
  }

  async measureFirstPass(): Promise<Patch[]> {
    const { width, depth, spacing } = this.plan;
    const [columns, rows] = [width, depth].map((length) => Math.max(1, Math.round(length / spacing)));
    const cells = Array.from({ length: columns * rows }, (_, k): Cell => [k % columns, Math.floor(k / columns)]);
    return this.addLayer(new Layer([columns, rows], [width / columns, depth / rows], cells));
  }

  /** Quarters patches of the deepest level by measuring a cross of new lines in each. Gives the new patches. */
  async split(patches: Patch[]): Promise<Patch[]> {
    const { counts, sides } = this.layers[this.layers.length - 1];
    const cells = patches.flatMap(({ cell: [i, j] }) =>
      [0, 1, 2, 3].map((k): Cell => [2 * i + (k & 1), 2 * j + (k >> 1)]),
    );
    const quarters = await this.addLayer(
      new Layer([2 * counts[0], 2 * counts[1]], [sides[0] / 2, sides[1] / 2], cells),
    );
    const gone = new Set(patches);
    this.patches = this.patches.filter((patch) => !gone.has(patch));
    return quarters;
  }

  private async addLayer(layer: Layer): Promise<Patch[]> {
    const level = this.layers.length;
    for (const [index, run] of layer.runs().entries()) {
      const { axis, line, from, to } = run;
      const range: [number, number] = [from * layer.sides[axis], to * layer.sides[axis]];
      const across = line * layer.sides[1 - axis];
      const pitch = Math.min(this.plan.pitch, layer.sides[axis]);
      // Every second line of a deeper level is an edge of the patch that was split, and has its readings.
      if (level === 0 || line % 2 === 1)
        await this.measure(
          axis,
          across,
          (level === 0 ? index : (index + 1) >> 1) % 2 ? [range[1], range[0]] : range,
          pitch,
        );
      const profile = this.profileOf(axis, across, range);
      layer.setCurve(
        run,
        level === 0
          ? this.firstCurve(run, profile, range, across)
          : this.addedCurve(layer, run, profile, range, across),
      );
    }
    layer.settleCorners();
    this.layers.push(layer);
    const corner = (i: number, j: number): [number, number] => [i * layer.sides[0], j * layer.sides[1]];
    const patches = layer.patchCells.map(
      ([i, j]): Patch => ({ level, cell: [i, j], from: corner(i, j), to: corner(i + 1, j + 1) }),
    );
    this.patches = [...this.patches, ...patches];
    return patches;
  }

  private firstCurve({ axis }: Run, profile: Profile, range: [number, number], across: number): NurbsCurve {
    if (profile.along.length >= 2) return fitMeasuredLine(profile, range, this.plan.toleranceMm / 2);
    throw new InputError(
      `The line at ${axis === 0 ? 'y' : 'x'} = ${across.toFixed(1)} mm has no readings. Choose an area that lies on the object and within the sensor's range.`,
    );
  }

  private addedCurve(
    layer: Layer,
    { axis, from, to }: Run,
    { along, heights }: Profile,
    range: [number, number],
    across: number,
  ): NurbsCurve {
    const left = heights.map((height, i) => height - this.heightAt(...asXy(axis, along[i], across)));
    const spansPerCell = Math.max(2, Math.round(layer.sides[axis] / this.plan.pitch));
    return fitRemeasuredLine({ along, heights: left }, range, spansPerCell * (to - from), [
      from > 0,
      to < layer.counts[axis],
    ]);
  }

  private async measure(axis: Axis, across: number, [start, end]: number[], pitch: number): Promise<void> {
    const line = { from: asXy(axis, start, across), to: asXy(axis, end, across), pitch };
    const points = await this.probe(line);
    const readings = this.readingsOn(axis, across);
    for (let i = 0; i < points.length; i += 3)
      if (!Number.isNaN(points[i + 2])) readings.set(points[i + axis], points[i + 2]);
    this.lines.push(line);
  }

  private readingsOn(axis: Axis, across: number): Map<number, number> {
    const key = `${axis} ${across.toFixed(6)}`;
    const readings = this.profiles.get(key) ?? new Map<number, number>();
    this.profiles.set(key, readings);
    return readings;
  }

  private profileOf(axis: Axis, across: number, [start, end]: number[]): Profile {
    const slack = this.plan.pitch / 10;
    const inside = [...this.readingsOn(axis, across)]
      .filter(([at]) => at > start - slack && at < end + slack)
      .sort(([a], [b]) => a - b);
    return { along: inside.map(([at]) => at), heights: inside.map(([, height]) => height) };
  }
}
