// A feature's window, followed into other views by differential matching with an affine warp, gain and offset.
// The warp is updated inversely (Baker and Matthews 2004), so the least-squares solution is worked out only once.
import { inverse, Matrix } from 'ml-matrix';
import { type Size, sample } from '../raster.ts';

export const TEMPLATE_RADIUS = 7;
const SIDE = 2 * TEMPLATE_RADIUS + 1;
const COUNT = SIDE * SIDE;
const UNKNOWNS = 8;
const ROWS = Array.from({ length: UNKNOWNS }, (_, row) => row);
const LEAST_CORRELATION = 0.75;

/** A window's pixel (u, v) lies at (x + xu · u + xv · v, y + yu · u + yv · v). */
export interface Warp {
  x: number;
  y: number;
  xu: number;
  xv: number;
  yu: number;
  yv: number;
}

/** The products of the row that starts at `start` with each of the first eight. Separate sums stay in registers. */
function productsWith(rows: Float64Array, start: number): number[] {
  let [a, b, c, d, e, f, g, h] = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let k = 0; k < COUNT; k++) {
    const value = rows[start + k];
    a += value * rows[k];
    b += value * rows[k + COUNT];
    c += value * rows[k + 2 * COUNT];
    d += value * rows[k + 3 * COUNT];
    e += value * rows[k + 4 * COUNT];
    f += value * rows[k + 5 * COUNT];
    g += value * rows[k + 6 * COUNT];
    h += value * rows[k + 7 * COUNT];
  }
  return [a, b, c, d, e, f, g, h];
}

export class Template {
  /** Rows of one number a pixel: its value, 1, its gradient along x and along y times (1, u, v), and the last samples. */
  private readonly basis = new Float64Array((UNKNOWNS + 1) * COUNT);
  private readonly solution: number[][];

  /** The window must lie a pixel inside the image. */
  constructor(detail: Int16Array, width: number, x: number, y: number) {
    const { basis } = this;

    for (let v = -TEMPLATE_RADIUS, k = 0; v <= TEMPLATE_RADIUS; v++) {
      for (let u = -TEMPLATE_RADIUS; u <= TEMPLATE_RADIUS; u++, k++) {
        const at = (y + v) * width + x + u;
        const gx = (detail[at + 1] - detail[at - 1]) / 2;
        const gy = (detail[at + width] - detail[at - width]) / 2;
        basis[k] = detail[at];
        basis[k + COUNT] = 1;
        basis[k + 2 * COUNT] = gx;
        basis[k + 3 * COUNT] = gx * u;
        basis[k + 4 * COUNT] = gx * v;
        basis[k + 5 * COUNT] = gy;
        basis[k + 6 * COUNT] = gy * u;
        basis[k + 7 * COUNT] = gy * v;
      }
    }
    const normal = ROWS.map((row) => productsWith(basis, row * COUNT));
    for (const i of ROWS) normal[i][i] += 1e-3 * (1 + normal[i][i]);
    this.solution = inverse(new Matrix(normal)).to2DArray();
  }

  /** The least-squares unknowns for this warp, then the correlation. Undefined if the window leaves the object. */
  private solve(detail: Int16Array, { width, height }: Size, { x, y, xu, xv, yu, yv }: Warp): number[] | undefined {
    const reach = TEMPLATE_RADIUS * Math.max(Math.abs(xu) + Math.abs(xv), Math.abs(yu) + Math.abs(yv));
    if (!(x > reach && y > reach && x + reach < width - 1 && y + reach < height - 1)) return undefined;
    const { basis } = this;

    let energy = 0;
    let blank = 0;
    for (let v = -TEMPLATE_RADIUS, k = 0; v <= TEMPLATE_RADIUS; v++) {
      for (let u = -TEMPLATE_RADIUS; u <= TEMPLATE_RADIUS; u++, k++) {
        const value = sample(detail, width, x + xu * u + xv * v, y + yu * u + yv * v);
        if (value === 0) blank++;
        energy += value * value;
        basis[UNKNOWNS * COUNT + k] = value;
      }
    }
    if (blank > 3) return undefined;
    const sums = productsWith(basis, UNKNOWNS * COUNT);
    const unknowns = this.solution.map((row) => row.reduce((sum, entry, i) => sum + entry * sums[i], 0));
    const explained = unknowns.reduce((sum, unknown, i) => sum + unknown * sums[i], 0);
    const level = sums[1] ** 2 / COUNT;
    return [...unknowns, Math.sqrt((explained - level) / (energy - level))];
  }

  /** Where the window is in another view, from a start within a pixel or two. */
  follow(detail: Int16Array, size: Size, start: Warp): Warp | undefined {
    let warp = start;
    for (let step = 0; step < 12; step++) {
      const solved = this.solve(detail, size, warp);
      if (!solved || !(solved[0] > 0.1)) return undefined;
      const [dx, dxu, dxv, dy, dyu, dyv] = solved.slice(2, UNKNOWNS).map((unknown) => unknown / solved[0]);
      const { x, y, xu, xv, yu, yv } = warp;
      warp = {
        x: x - xu * dx - xv * dy,
        y: y - yu * dx - yv * dy,
        xu: xu - xu * dxu - xv * dyu,
        xv: xv - xu * dxv - xv * dyv,
        yu: yu - yu * dxu - yv * dyu,
        yv: yv - yu * dxv - yv * dyv,
      };
      if (dx * dx + dy * dy > 0.02 ** 2 || step === 0) continue;
      const area = warp.xu * warp.yv - warp.xv * warp.yu;
      return solved[UNKNOWNS] > LEAST_CORRELATION && area > 0.5 && area < 2 ? warp : undefined;
    }
    return undefined;
  }
}
