import { symmetricEigen3 } from '../../geometry/principal-axes.ts';
import type { Point2 } from './contour.ts';

/** Running sums of weighted plane points, from which their best line and best circle follow in constant time. */
export class Moments {
  weight = 0;
  private x = 0;
  private y = 0;
  private xx = 0;
  private xy = 0;
  private yy = 0;
  /** With z = x² + y². */
  private xz = 0;
  private yz = 0;
  private zz = 0;
  /** The covariance of (scaled z, x, y) about the centroid: zz, zx, zy, xx, xy, yy. */
  private readonly centred = new Float64Array(6);

  /** Sums are taken about `origin`, which should be near the points. */
  constructor(private readonly origin: Point2) {}

  add(pointX: number, pointY: number, weight = 1): void {
    const x = pointX - this.origin[0];
    const y = pointY - this.origin[1];
    const z = x * x + y * y;
    this.weight += weight;
    this.x += weight * x;
    this.y += weight * y;
    this.xx += weight * x * x;
    this.xy += weight * x * y;
    this.yy += weight * y * y;
    this.xz += weight * x * z;
    this.yz += weight * y * z;
    this.zz += weight * z * z;
  }

  get centroid(): Point2 {
    return [this.origin[0] + this.x / this.weight, this.origin[1] + this.y / this.weight];
  }

  /** The best line's unit direction, and the points' deviations along it and across it. */
  line(): { direction: Point2; along: number; across: number } {
    const across = this.lineError() / this.weight;
    const [, , , xx, xy, yy] = this.centred;
    const angle = Math.atan2(2 * xy, xx - yy) / 2;
    return {
      direction: [Math.cos(angle), Math.sin(angle)],
      along: Math.sqrt(Math.max(0, xx + yy - across)),
      across: Math.sqrt(across),
    };
  }

  /** The weighted sum of squared distances from the best line. */
  lineError(): number {
    const c = this.centre();
    return this.weight * Math.max(0, (c[3] + c[5]) / 2 - Math.sqrt(((c[3] - c[5]) / 2) ** 2 + c[4] ** 2));
  }

  /** Taubin's algebraic fit, which is nearly unbiased on short arcs too. */
  circle(): { centre: Point2; radius: number } {
    const [zz, zx, zy, xx, xy, yy] = this.centre();
    const [a, b, c] = symmetricEigen3([zz, zx, zy, zx, xx, xy, zy, xy, yy]).vectors[2];
    const factor = -Math.sqrt(xx + yy) / a;
    const [x, y] = this.centroid;
    return { centre: [x + factor * b, y + factor * c], radius: Math.abs(factor) };
  }

  /** As `lineError`, for the circle: the least eigenvalue, by Newton's method from zero. */
  circleError(): number {
    const c = this.centre();
    const trace = c[0] + c[3] + c[5];
    const planar = c[3] * c[5] - c[4] * c[4];
    const minors = c[0] * (c[3] + c[5]) + planar - c[1] * c[1] - c[2] * c[2];
    const determinant = c[0] * planar - c[1] * c[1] * c[5] - c[2] * c[2] * c[3] + 2 * c[1] * c[2] * c[4];
    let least = 0;
    for (let i = 0; i < 3; i++) {
      const slope = minors + least * (3 * least - 2 * trace);
      if (!(slope > 0)) return this.lineError();
      least += (determinant - least * (minors + least * (least - trace))) / slope;
    }
    return this.weight * Math.max(0, least);
  }

  private centre(): Float64Array {
    const { centred } = this;
    const per = 1 / this.weight;
    const x = this.x * per;
    const y = this.y * per;
    const z = (this.xx + this.yy) * per;
    const xx = this.xx * per - x * x;
    const xy = this.xy * per - x * y;
    const yy = this.yy * per - y * y;
    const xz = this.xz * per - x * z;
    const yz = this.yz * per - y * z;
    const zx = xz - 2 * (x * xx + y * xy);
    const zy = yz - 2 * (x * xy + y * yy);
    const scale = 0.5 / Math.sqrt(xx + yy);
    centred[0] = (this.zz * per - z * z - 2 * (x * (xz + zx) + y * (yz + zy))) * scale * scale;
    centred[1] = zx * scale;
    centred[2] = zy * scale;
    centred[3] = xx;
    centred[4] = xy;
    centred[5] = yy;
    return centred;
  }
}
