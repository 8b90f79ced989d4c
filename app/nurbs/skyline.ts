/**
 * Symmetric positive-definite normal equations that store each row from its first non-zero column to the diagonal.
 * That holds a band, and the few long rows of a periodic spline, at no extra cost.
 */
export class SkylineEquations {
  /** `width` numbers per unknown. */
  readonly right: Float64Array;
  /** Entry (row, column ≤ row) is at `offsets[row] + column`. */
  readonly entries: Float64Array;
  readonly offsets: Int32Array;
  /** The lowest unknown in any equation added since this was made or copied. */
  private firstChanged: number;

  /** `firstColumns[row]` is the lowest unknown that shares an equation with `row`; `width` counts right-hand sides. */
  constructor(
    private readonly firstColumns: Int32Array,
    readonly width = 1,
  ) {
    let size = 0;
    this.offsets = firstColumns.map((first, row) => {
      size += row - first + 1;
      return size - 1 - row;
    });
    this.firstChanged = firstColumns.length;
    this.entries = new Float64Array(size);
    this.right = new Float64Array(firstColumns.length * width);
  }

  /** Asks that Σ factors[k] · x[unknowns[k]] = target, over the first `count` terms. An unknown may repeat. */
  add(
    unknowns: ArrayLike<number>,
    factors: ArrayLike<number>,
    count: number,
    target: ArrayLike<number>,
    weight = 1,
  ): void {
    const { entries, offsets, right, width } = this;
    let rising = true;
    for (let a = 1; a < count; a++) rising &&= unknowns[a] > unknowns[a - 1];
    for (let a = 0; a < count; a++) {
      const row = unknowns[a];
      const offset = offsets[row];
      if (row < this.firstChanged) this.firstChanged = row;
      const weighted = weight * factors[a];
      for (let k = 0; k < width; k++) right[row * width + k] += weighted * target[k];
      if (rising) for (let b = 0; b <= a; b++) entries[offset + unknowns[b]] += weighted * factors[b];
      else
        for (let b = 0; b < count; b++) if (unknowns[b] <= row) entries[offset + unknowns[b]] += weighted * factors[b];
    }
  }

  copy(): SkylineEquations {
    const copy = new SkylineEquations(this.firstColumns, this.width);
    copy.entries.set(this.entries);
    copy.right.set(this.right);
    return copy;
  }

  /**
   * By Cholesky's method, in place, so only once. Undefined when the equations do not determine every unknown. A `sibling`
   * is a solved copy of the same original: the rows that neither has changed are not factorised again.
   */
  solve(sibling?: SkylineEquations): Float64Array | undefined {
    const shared = sibling ? Math.min(this.firstChanged, sibling.firstChanged) : 0;
    if (sibling && shared > 0) this.entries.set(sibling.entries.subarray(0, this.offsets[shared - 1] + shared));
    if (!this.factorise(shared)) return undefined;
    const { entries, offsets, firstColumns, right: x, width } = this;
    for (let k = 0; k < width; k++) {
      for (let row = 0; row < offsets.length; row++) {
        let sum = x[row * width + k];
        for (let column = firstColumns[row]; column < row; column++)
          sum -= entries[offsets[row] + column] * x[column * width + k];
        x[row * width + k] = sum / entries[offsets[row] + row];
      }
      for (let row = offsets.length - 1; row >= 0; row--) {
        const value = x[row * width + k] / entries[offsets[row] + row];
        x[row * width + k] = value;
        for (let column = firstColumns[row]; column < row; column++)
          x[column * width + k] -= entries[offsets[row] + column] * value;
      }
    }
    return x;
  }

  private factorise(fromRow: number): boolean {
    const { entries, offsets, firstColumns } = this;
    for (let row = fromRow; row < offsets.length; row++) {
      const own = offsets[row];
      for (let column = firstColumns[row]; column <= row; column++) {
        const other = offsets[column];
        let even = 0;
        let odd = 0;
        let k = Math.max(firstColumns[row], firstColumns[column]);
        for (; k + 1 < column; k += 2) {
          even += entries[own + k] * entries[other + k];
          odd += entries[own + k + 1] * entries[other + k + 1];
        }
        if (k < column) even += entries[own + k] * entries[other + k];
        const rest = entries[own + column] - even - odd;
        if (column < row) entries[own + column] = rest / entries[other + column];
        else if (rest > 1e-15 * entries[own + row]) entries[own + row] = Math.sqrt(rest);
        else return false;
      }
    }
    return true;
  }
}

/** The first columns for unknowns that each share equations with `reach` neighbours, round the end too if `periodic`. */
export function bandProfile(size: number, reach: number, periodic = false): Int32Array {
  return Int32Array.from({ length: size }, (_, row) =>
    periodic && row >= size - reach ? 0 : Math.max(0, row - reach),
  );
}
