import { type Vec3, vec3At } from '../geometry/vec3.ts';
import { Basis } from './basis.ts';
import { domainOf, type Interval } from './knots.ts';
import type { NurbsSurface } from './types.ts';

/** How far into the domain, as a share of it, the normal is taken at a pole. */
const POLE_STEP = 1e-6;

/** Evaluates one surface without allocating. It reads the surface's points and weights afresh on every call. */
export class SurfaceEvaluator {
  /** After `evaluate`: xyz of S at 0, Su at 3, Sv at 6, Suu at 9, Suv at 12 and Svv at 15. */
  readonly values = new Float64Array(18);
  /** After `evaluateNormal`: unit, along Su × Sv. */
  readonly normal = new Float64Array(3);
  readonly domainU: Interval;
  readonly domainV: Interval;
  private readonly basisU: Basis;
  private readonly basisV: Basis;
  /** The denominator and its derivatives, in the order of `values`. */
  private readonly denominator = new Float64Array(6);

  constructor(readonly surface: NurbsSurface) {
    this.domainU = domainOf(surface.knotsU, surface.degreeU);
    this.domainV = domainOf(surface.knotsV, surface.degreeV);
    this.basisU = new Basis(surface.knotsU, surface.degreeU);
    this.basisV = new Basis(surface.knotsV, surface.degreeV);
  }

  /** With derivatives up to `order`. Returns `values`, which the next call overwrites. */
  evaluate(u: number, v: number, order: 0 | 1 | 2 = 0): Float64Array {
    const { values, denominator } = this;
    const { degreeU, degreeV, countV, points, weights } = this.surface;
    const corner = this.basisU.evaluate(u) * countV + this.basisV.evaluate(v);
    const alongU = this.basisU.values;
    const alongV = this.basisV.values;
    const sizeU = degreeU + 1;
    const sizeV = degreeV + 1;
    const terms = ((order + 1) * (order + 2)) >> 1;
    for (let k = 0; k < 3 * terms; k++) values[k] = 0;
    for (let k = 0; k < terms; k++) denominator[k] = 0;
    for (let i = 0; i < sizeU; i++) {
      for (let timesV = 0; timesV <= order; timesV++) {
        let x = 0;
        let y = 0;
        let z = 0;
        let w = 0;
        for (let j = 0, at = corner + i * countV; j < sizeV; j++, at++) {
          const b = weights ? alongV[timesV * sizeV + j] * weights[at] : alongV[timesV * sizeV + j];
          x += b * points[3 * at];
          y += b * points[3 * at + 1];
          z += b * points[3 * at + 2];
          w += b;
        }
        for (let total = timesV; total <= order; total++) {
          const b = alongU[(total - timesV) * sizeU + i];
          const term = ((total * (total + 1)) >> 1) + timesV;
          values[3 * term] += b * x;
          values[3 * term + 1] += b * y;
          values[3 * term + 2] += b * z;
          denominator[term] += b * w;
        }
      }
    }
    if (weights) this.divide(order);
    return values;
  }

  /** Evaluates to first order and returns `normal`. At a pole it is the limit along the parameter line. */
  evaluateNormal(u: number, v: number): Float64Array {
    this.evaluate(u, v, 1);
    if (this.crossTangents()) return this.normal;
    const { domainU, domainV } = this;
    const inwardU = u + POLE_STEP * (domainU[0] + domainU[1] - 2 * u);
    const inwardV = v + POLE_STEP * (domainV[0] + domainV[1] - 2 * v);
    this.evaluate(inwardU, inwardV, 1);
    this.crossTangents();
    this.evaluate(u, v, 1);
    return this.normal;
  }

  /** A copy of the point at (u, v). */
  point(u: number, v: number): Vec3 {
    return vec3At(this.evaluate(u, v), 0);
  }

  /** Sets `normal` from the tangents in `values`. False where they are too short or too parallel to tell. */
  crossTangents(): boolean {
    const { values: s, normal, domainU, domainV } = this;
    const x = s[4] * s[8] - s[5] * s[7];
    const y = s[5] * s[6] - s[3] * s[8];
    const z = s[3] * s[7] - s[4] * s[6];
    const size = Math.sqrt(x * x + y * y + z * z);
    normal[0] = x / (size || 1);
    normal[1] = y / (size || 1);
    normal[2] = z / (size || 1);
    const aspect = (domainU[1] - domainU[0]) / (domainV[1] - domainV[0]);
    const squaredU = s[3] * s[3] + s[4] * s[4] + s[5] * s[5];
    const squaredV = s[6] * s[6] + s[7] * s[7] + s[8] * s[8];
    return size > 1e-8 * (squaredU * aspect + squaredV / aspect);
  }

  /** The quotient rule. */
  private divide(order: number): void {
    const { values: s, denominator: w } = this;
    const perWeight = 1 / w[0];
    for (let k = 0; k < 3; k++) {
      s[k] *= perWeight;
      if (order === 0) continue;
      s[3 + k] = (s[3 + k] - w[1] * s[k]) * perWeight;
      s[6 + k] = (s[6 + k] - w[2] * s[k]) * perWeight;
      if (order === 1) continue;
      s[9 + k] = (s[9 + k] - 2 * w[1] * s[3 + k] - w[3] * s[k]) * perWeight;
      s[12 + k] = (s[12 + k] - w[1] * s[6 + k] - w[2] * s[3 + k] - w[4] * s[k]) * perWeight;
      s[15 + k] = (s[15 + k] - 2 * w[2] * s[6 + k] - w[5] * s[k]) * perWeight;
    }
  }
}
