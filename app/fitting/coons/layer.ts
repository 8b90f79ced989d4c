import { CurveEvaluator } from '../../nurbs/evaluate-curve.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';
import { quinticBlends } from './hermite.ts';

/** 0 along x, 1 along y. */
export type Axis = 0 | 1;
export type Cell = [column: number, row: number];
export const AXES: Axis[] = [0, 1];

/** A stretch of grid line `line` from cell `from` to before cell `to`, with patches of its layer on both sides. */
export interface Run {
  axis: Axis;
  line: number;
  from: number;
  to: number;
}

/** The pair of a place along an axis and one across it, as x and y. */
export const asXy = (axis: Axis, along: number, across: number): [number, number] =>
  axis === 0 ? [along, across] : [across, along];

/**
 * One level of the quadtree: Coons patches (equation 5) over some cells of a grid. Below the first, a layer holds
 * what remeasuring adds to those above it, and falls to zero, with two derivatives, at the rim of its cells. The sum
 * of the layers is therefore C2 everywhere, where a small patch meets a large one too.
 */
export class Layer {
  /** The patches and a ring of cells round them: new lines run a little past a patch, to learn the slope at its edge. */
  private readonly own = new Map<number, Cell>();
  private readonly curves = [new Map<number, CurveEvaluator>(), new Map<number, CurveEvaluator>()];
  /** Per node: height, then ∂xy, ∂xxy, ∂xyy and ∂xxyy in units of cells. */
  private readonly corners = new Map<number, number[]>();

  constructor(
    readonly counts: [number, number],
    readonly sides: [number, number],
    readonly patchCells: Cell[],
  ) {
    for (const [i, j] of patchCells) {
      for (let k = 0; k < 9; k++) {
        const cell: Cell = [i - 1 + (k % 3), j - 1 + Math.floor(k / 3)];
        if (!this.isBeyond(cell)) this.own.set(this.key(...cell), cell);
      }
    }
  }

  /** The lines that need a curve. The panel's border is free, so beyond it counts as this layer's. */
  runs(): Run[] {
    const open = (axis: Axis, cell: number, line: number): boolean => {
      const side = (across: number): boolean =>
        across < 0 || across >= this.counts[1 - axis] || this.own.has(this.key(...asXy(axis, cell, across)));
      return cell < this.counts[axis] && side(line - 1) && side(line);
    };
    return AXES.flatMap((axis) => {
      const runs: Run[] = [];
      for (let line = 0; line <= this.counts[1 - axis]; line++) {
        for (let to = 0; to < this.counts[axis]; to++) {
          const from = to;
          while (open(axis, to, line)) to++;
          if (to > from) runs.push({ axis, line, from, to });
        }
      }
      return runs;
    });
  }

  setCurve({ axis, line, from, to }: Run, curve: NurbsCurve): void {
    const evaluator = new CurveEvaluator(curve);
    for (let cell = from; cell < to; cell++) this.curves[axis].set(this.key(...asXy(axis, cell, line)), evaluator);
  }

  /** Once every run has its curve: finds the heights and twists at the nodes that only this layer's cells touch. */
  settleCorners(): void {
    const nodes = new Map(
      [...this.own.values()]
        .flatMap(([i, j]) => [0, 1, 2, 3].map((k): Cell => [i + (k & 1), j + (k >> 1)]))
        .map((node) => [this.key(...node), node]),
    );
    const inner = [...nodes.values()].filter((node) => this.isInner(node));
    for (const node of inner)
      this.corners.set(this.key(...node), [(this.onLine(0, node, 0) + this.onLine(1, node, 0)) / 2, 0, 0, 0, 0]);
    const term = (k: number) => (node: Cell) => this.corners.get(this.key(...node))?.[k] ?? 0;
    const fill = (k: number, value: (node: Cell) => number): void => {
      for (const node of inner) (this.corners.get(this.key(...node)) as number[])[k] = value(node);
    };
    // Adini's twist: that of the bilinearly blended patch over the four cells round the node.
    const slope = (axis: Axis) => (node: Cell) => this.sides[axis] * this.onLine(axis, node, 1);
    fill(
      1,
      (node) =>
        this.change(0, slope(1), node) +
        this.change(1, slope(0), node) -
        this.change(0, (at) => this.change(1, term(0), at), node),
    );
    fill(2, (node) => this.change(0, term(1), node));
    fill(3, (node) => this.change(1, term(1), node));
    fill(4, (node) => this.change(1, term(2), node));
  }

  heightAt(x: number, y: number): number {
    const [i, j] = this.cellAt(x, y);
    if (!this.own.has(this.key(i, j))) return 0;
    const [u, v] = [quinticBlends(x / this.sides[0] - i), quinticBlends(y / this.sides[1] - j)];
    let height = 0;
    for (let side = 0; side < 2; side++) {
      height += v[3 * side] * (this.curves[0].get(this.key(i, j + side))?.evaluate(x)[0] ?? 0);
      height += u[3 * side] * (this.curves[1].get(this.key(i + side, j))?.evaluate(y)[0] ?? 0);
    }
    for (let k = 0; k < 4; k++) {
      const corner = this.corners.get(this.key(i + (k & 1), j + (k >> 1)));
      const [a, b] = [3 * (k & 1), 3 * (k >> 1)];
      // The curves' own slopes and bends at a corner cancel between Q_A + Q_B and Q_C; these terms remain.
      if (corner)
        height +=
          (corner[1] * u[a + 1] + corner[2] * u[a + 2]) * v[b + 1] +
          (corner[3] * u[a + 1] + corner[4] * u[a + 2]) * v[b + 2] -
          corner[0] * u[a] * v[b];
    }
    return height;
  }

  cellAt(x: number, y: number): Cell {
    const index = (at: number, axis: Axis): number =>
      Math.max(0, Math.min(this.counts[axis] - 1, Math.floor(at / this.sides[axis])));
    return [index(x, 0), index(y, 1)];
  }

  key(column: number, row: number): number {
    return row * (this.counts[0] + 1) + column;
  }

  private isBeyond([column, row]: Cell): boolean {
    return column < 0 || row < 0 || column >= this.counts[0] || row >= this.counts[1];
  }

  private isInner([i, j]: Cell): boolean {
    return [0, 1, 2, 3]
      .map((k): Cell => [i - (k & 1), j - (k >> 1)])
      .every((cell) => this.isBeyond(cell) || this.own.has(this.key(...cell)));
  }

  /** The height (order 0) or slope (order 1) of the curve along `axis` through a node. */
  private onLine(axis: Axis, node: Cell, order: number): number {
    const cell = asXy(axis, Math.min(node[axis], this.counts[axis] - 1), node[1 - axis]);
    return this.curves[axis].get(this.key(...cell))?.evaluate(node[axis] * this.sides[axis])[order] ?? 0;
  }

  /** The difference per cell across a node, one-sided at the border. */
  private change(axis: Axis, value: (node: Cell) => number, node: Cell): number {
    const [before, after] = [Math.max(0, node[axis] - 1), Math.min(this.counts[axis], node[axis] + 1)];
    return (value(asXy(axis, after, node[1 - axis])) - value(asXy(axis, before, node[1 - axis]))) / (after - before);
  }
}
