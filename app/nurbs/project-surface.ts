import { KdTree } from '../geometry/kd-tree.ts';
import { clamp } from '../geometry/statistics.ts';
import { SurfaceEvaluator } from './evaluate-surface.ts';
import { breaksOf, evenBreaks, type Interval, wrapInto } from './knots.ts';
import { type Ends, sizeOf, topologyOf } from './topology.ts';
import type { NurbsSurface } from './types.ts';

const LEAST_SEEDS = 64;
const POLE_DIRECTIONS = 16;

/** Evenly inside each span, so that none sits on a pole or a crease. */
function seedParameters(knots: Float64Array, degree: number): number[] {
  const breaks = breaksOf(knots, degree);
  const perSpan = Math.max(breaks.length > 150 ? 1 : 2, Math.ceil(LEAST_SEEDS / (breaks.length - 1)));
  return breaks.slice(1).flatMap((end, span) => evenBreaks(2 * perSpan, breaks[span], end).filter((_, i) => i % 2));
}

/** The closest point on a whole surface, across its seams and poles. Queries allocate nothing. */
export class SurfaceProjector {
  /** After `project` or `refine`: the parameters, the point there and its unit normal. */
  u = 0;
  v = 0;
  readonly foot: Float64Array;
  readonly normal: Float64Array;
  /** Left at the foot, with first derivatives. */
  readonly evaluator: SurfaceEvaluator;
  private readonly endsU: Ends;
  private readonly endsV: Ends;
  private readonly slack: number;
  private readonly target = new Float64Array(3);
  /** Newton's step in u and v, and its squared length in space. */
  private readonly step = new Float64Array(3);
  private seeds?: { tree: KdTree; alongU: number[]; alongV: number[] };

  constructor(readonly surface: NurbsSurface) {
    this.evaluator = new SurfaceEvaluator(surface);
    this.foot = this.evaluator.values.subarray(0, 3);
    this.normal = this.evaluator.normal;
    [this.endsU, this.endsV] = topologyOf(surface);
    this.slack = 1e-12 * sizeOf(surface);
  }

  /** The distance, positive on the side of the normal. For thin walls or trimmed faces use a `FaceProjector`. */
  project(x: number, y: number, z: number): number {
    this.seeds ??= this.sow();
    const { tree, alongU, alongV } = this.seeds;
    const seed = Math.max(0, tree.nearest(x, y, z));
    return this.refine(x, y, z, alongU[Math.floor(seed / alongV.length)], alongV[seed % alongV.length]);
  }

  /** As `project`, but it only descends from (u, v), which is faster and keeps to that sheet. */
  refine(x: number, y: number, z: number, u: number, v: number): number {
    const { target, step, foot, normal, evaluator } = this;
    target[0] = x;
    target[1] = y;
    target[2] = z;
    let squared = this.moveTo(u, v);
    for (let iteration = 0, poleVisits = 0; iteration < 30; iteration++) {
      if (this.atPole() && poleVisits++ < 3) this.turnAtPole();
      this.findStep();
      // A foot this close leaves an error of 1e-8 of the distance.
      const enough = 1e-8 * squared + this.slack * this.slack;
      const fromU = this.u;
      const fromV = this.v;
      let share = 1;
      let trial = Infinity;
      for (; trial >= squared && share > 1e-6 && share * share * step[2] > enough; share /= 3) {
        trial = this.moveTo(fromU + share * step[0], fromV + share * step[1]);
      }
      if (trial < squared) squared = trial;
      else {
        if (share < 1) this.moveTo(fromU, fromV);
        break;
      }
    }
    if (!evaluator.crossTangents()) evaluator.evaluateNormal(this.u, this.v);
    const side = (x - foot[0]) * normal[0] + (y - foot[1]) * normal[1] + (z - foot[2]) * normal[2];
    return side < 0 ? -Math.sqrt(squared) : Math.sqrt(squared);
  }

  private sow(): { tree: KdTree; alongU: number[]; alongV: number[] } {
    const alongU = seedParameters(this.surface.knotsU, this.surface.degreeU);
    const alongV = seedParameters(this.surface.knotsV, this.surface.degreeV);
    const positions = new Float64Array(3 * alongU.length * alongV.length);
    for (let seed = 0; seed < positions.length / 3; seed++) {
      this.evaluator.evaluate(alongU[Math.floor(seed / alongV.length)], alongV[seed % alongV.length]);
      positions.set(this.foot, 3 * seed);
    }
    return { tree: new KdTree(positions), alongU, alongV };
  }

  /** Returns the squared distance. */
  private moveTo(u: number, v: number): number {
    const { target, evaluator } = this;
    this.u = confine(u, evaluator.domainU, this.endsU);
    this.v = confine(v, evaluator.domainV, this.endsV);
    const s = evaluator.evaluate(this.u, this.v, 2);
    const dx = target[0] - s[0];
    const dy = target[1] - s[1];
    const dz = target[2] - s[2];
    return dx * dx + dy * dy + dz * dz;
  }

  /** The dot product of two of the evaluator's vectors. */
  private product(a: number, b: number): number {
    const s = this.evaluator.values;
    return s[a] * s[b] + s[a + 1] * s[b + 1] + s[a + 2] * s[b + 2];
  }

  /** The dot product of one of the evaluator's vectors with the way to the target. */
  private toward(a: number): number {
    const { target, evaluator } = this;
    const s = evaluator.values;
    return (target[0] - s[0]) * s[a] + (target[1] - s[1]) * s[a + 1] + (target[2] - s[2]) * s[a + 2];
  }

  /** Newton's step where the distance is convex, else Gauss-Newton's; along the edge where one is in the way. */
  private findStep(): void {
    const { step, evaluator } = this;
    const { domainU, domainV } = evaluator;
    const pullU = this.toward(3);
    const pullV = this.toward(6);
    const e = this.product(3, 3);
    const f = this.product(3, 6);
    const g = this.product(6, 6);
    let uu = e - this.toward(9);
    let uv = f - this.toward(12);
    let vv = g - this.toward(15);
    if (!(uu > 0 && uu * vv - uv * uv > 0.05 * (e * g - f * f))) {
      uu = Math.max(uu, e);
      uv = f;
      vv = Math.max(vv, g);
    }
    const determinant = uu * vv - uv * uv;
    const freeU = (vv * pullU - uv * pullV) / determinant;
    const freeV = (uu * pullV - uv * pullU) / determinant;
    const heldU = isPole(this.v, domainV, this.endsV) || isBlocked(this.u, pullU, domainU, this.endsU);
    const heldV = isPole(this.u, domainU, this.endsU) || isBlocked(this.v, pullV, domainV, this.endsV);
    const apart = heldU || heldV || !(determinant > 1e-14 * uu * vv);
    const du = heldU ? 0 : apart ? pullU / uu || 0 : freeU;
    const dv = heldV ? 0 : apart ? pullV / vv || 0 : freeV;
    // Limited apart, and measured unlimited: beside a pole a long turn is a tiny move, yet the way lies through it.
    const limitU = (domainU[1] - domainU[0]) / 6;
    const limitV = (domainV[1] - domainV[0]) / 6;
    step[0] = clamp(du, -limitU, limitU);
    step[1] = clamp(dv, -limitV, limitV);
    if (step[0] * pullU + step[1] * pullV < 0) {
      step[0] = heldU ? 0 : clamp(pullU / uu, -limitU, limitU);
      step[1] = heldV ? 0 : clamp(pullV / vv, -limitV, limitV);
    }
    step[2] = e * du * du + 2 * f * du * dv + g * dv * dv;
  }

  private atPole(): boolean {
    return isPole(this.v, this.evaluator.domainV, this.endsV) || isPole(this.u, this.evaluator.domainU, this.endsU);
  }

  /** Every parameter line leaves a pole from the same point: take the one that heads for the target. */
  private turnAtPole(): void {
    const { domainU, domainV } = this.evaluator;
    const inU = isPole(this.v, domainV, this.endsV);
    const round = inU ? domainU : domainV;
    const tangent = inU ? 6 : 3;
    const inward = (inU ? this.v === domainV[0] : this.u === domainU[0]) ? 1 : -1;
    let best = round[0];
    let steepest = -Infinity;
    for (let k = 0; k < POLE_DIRECTIONS; k++) {
      const t = round[0] + ((k + 0.5) / POLE_DIRECTIONS) * (round[1] - round[0]);
      this.moveTo(inU ? t : this.u, inU ? this.v : t);
      const slope = (inward * this.toward(tangent)) / Math.sqrt(this.product(tangent, tangent));
      if (slope > steepest) [best, steepest] = [t, slope];
    }
    this.moveTo(inU ? best : this.u, inU ? this.v : best);
  }
}

const confine = (t: number, domain: Interval, ends: Ends): number =>
  ends.closed ? wrapInto(t, domain[0], domain[1]) : clamp(t, domain[0], domain[1]);

const isPole = (t: number, domain: Interval, ends: Ends): boolean =>
  (ends.poles[0] && t === domain[0]) || (ends.poles[1] && t === domain[1]);

const isBlocked = (t: number, pull: number, domain: Interval, ends: Ends): boolean =>
  !ends.closed && t === domain[pull < 0 ? 0 : 1];
