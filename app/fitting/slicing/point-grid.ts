import { clamp } from '../../geometry/statistics.ts';
import { type Rectangle, rectangleOf } from './point2.ts';

/** Neighbour search in a plane, on a grid of about one cell a point (Kantz, section 4.3). */
export class PointGrid {
  /** After `within`: the indices of the points found, in no order. */
  readonly found: Uint32Array;
  readonly bounds: Rectangle;
  private readonly cell: number;
  private readonly columns: number;
  private readonly rows: number;
  /** The points of a cell are `members[starts[cell]]` up to `members[starts[cell + 1]]`. */
  private readonly starts: Uint32Array;
  private readonly members: Uint32Array;

  /** `points` is flat xy. */
  constructor(readonly points: Float64Array) {
    const count = points.length / 2;
    this.bounds = count ? rectangleOf(points) : { min: [0, 0], max: [0, 0] };
    const width = this.bounds.max[0] - this.bounds.min[0];
    const height = this.bounds.max[1] - this.bounds.min[1];
    this.cell = Math.max(Math.sqrt((width * height) / count), (width + height) / count) || 1;
    this.columns = Math.floor(width / this.cell) + 1;
    this.rows = Math.floor(height / this.cell) + 1;
    this.found = new Uint32Array(count);
    this.members = new Uint32Array(count);
    this.starts = new Uint32Array(this.columns * this.rows + 1);
    const cells = this.found.map((_, i) => this.row(points[2 * i + 1]) * this.columns + this.column(points[2 * i]));
    for (const cell of cells) this.starts[cell]++;
    for (let cell = 1; cell < this.starts.length; cell++) this.starts[cell] += this.starts[cell - 1];
    for (let i = count - 1; i >= 0; i--) this.members[--this.starts[cells[i]]] = i;
  }

  /** Fills `found` with the points within `radius`, and returns how many. */
  within(x: number, y: number, radius: number): number {
    const { points, starts, members, found, columns } = this;
    const left = this.column(x - radius);
    const right = this.column(x + radius);
    let count = 0;
    for (let row = this.row(y - radius), top = this.row(y + radius); row <= top; row++) {
      for (let at = starts[row * columns + left], end = starts[row * columns + right + 1]; at < end; at++) {
        const i = members[at];
        if ((points[2 * i] - x) ** 2 + (points[2 * i + 1] - y) ** 2 <= radius * radius) found[count++] = i;
      }
    }
    return count;
  }

  private column(x: number): number {
    return clamp(Math.floor((x - this.bounds.min[0]) / this.cell), 0, this.columns - 1);
  }

  private row(y: number): number {
    return clamp(Math.floor((y - this.bounds.min[1]) / this.cell), 0, this.rows - 1);
  }
}
