// Bundle adjustment of a table's corrections. The points are eliminated: each is triangulated afresh for any poses,
// and leaves the normal equations by its Schur complement (Triggs et al. 2000).
import { NormalEquations } from '../../geometry/least-squares.ts';
import { median } from '../../geometry/statistics.ts';
import { bearsOn, focalFactorOf, poseOf, type Table } from './table.ts';

/** A track whose pixels have been turned into rays (x, y, 1). */
export interface RayTrack {
  views: number[];
  rays: number[];
}

export interface Observations {
  tracks: RayTrack[];
  /** Pixels to a unit of ray. */
  focal: number;
}

/** A belief that the sum of factor · value over some slots is zero, to within `deviation`. */
export interface Prior {
  slots: number[];
  factors: number[];
  deviation: number;
}

export interface Adjusted {
  table: Table;
  /** For each track, the RMS of its reprojection errors in pixels, allowing for its point's three unknowns. */
  errors: Float64Array;
  /** Their median. */
  error: number;
}

/** A track's errors go together, and so do those of its neighbours; the priors must not be drowned by their count. */
const DEPENDENCE = 8;
const STEP = 1e-4;

/** Three rows of four that take an object point to its ray times its depth. */
function projectionOf(table: Table, view: number): Float64Array {
  const { rotation, translation } = poseOf(table, view);
  const focal = focalFactorOf(table);
  return Float64Array.from(
    { length: 12 },
    (_, k) => (k < 8 ? focal : 1) * (k % 4 === 3 ? translation[k >> 2] : rotation[k - (k >> 2)]),
  );
}

const applyRow = (m: Float64Array, at: number, point: Float64Array): number =>
  m[at] * point[0] + m[at + 1] * point[1] + m[at + 2] * point[2] + m[at + 3];

/** A track's point, then the inverse of its 3 × 3 normal matrix by rows, in units of ray times depth. */
function triangulate({ views, rays }: RayTrack, projections: Float64Array[], out: Float64Array): void {
  let [xx, xy, xz, yy, yz, zz, bx, by, bz] = [1e-9, 0, 0, 1e-9, 0, 1e-9, 0, 0, 0];
  for (let k = 0; k < rays.length; k++) {
    const m = projections[views[k >> 1]];
    const row = 4 * (k & 1);
    const x = m[row] - rays[k] * m[8];
    const y = m[row + 1] - rays[k] * m[9];
    const z = m[row + 2] - rays[k] * m[10];
    const b = rays[k] * m[11] - m[row + 3];
    xx += x * x;
    xy += x * y;
    xz += x * z;
    yy += y * y;
    yz += y * z;
    zz += z * z;
    bx += x * b;
    by += y * b;
    bz += z * b;
  }
  const scale = 1 / (xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy));
  out[3] = scale * (yy * zz - yz * yz);
  out[4] = out[6] = scale * (xz * yz - xy * zz);
  out[5] = out[9] = scale * (xy * yz - xz * yy);
  out[7] = scale * (xx * zz - xz * xz);
  out[8] = out[10] = scale * (xy * xz - xx * yz);
  out[11] = scale * (xx * yy - xy * xy);
  for (let i = 0; i < 3; i++) out[i] = out[3 + 3 * i] * bx + out[4 + 3 * i] * by + out[5 + 3 * i] * bz;
}

export function assess(table: Table, { tracks, focal }: Observations): Adjusted {
  const projections = table.nominal.map((_, view) => projectionOf(table, view));
  const point = new Float64Array(12);
  const errors = Float64Array.from(tracks, (track) => {
    triangulate(track, projections, point);
    let sum = 0;
    for (let k = 0; k < track.rays.length; k++) {
      const m = projections[track.views[k >> 1]];
      const depth = applyRow(m, 8, point);
      sum += depth > 0 ? (applyRow(m, 4 * (k & 1), point) / depth - track.rays[k]) ** 2 : 1;
    }
    return focal * Math.sqrt(sum / (track.rays.length - 3));
  });
  return { table, errors, error: median(errors) };
}

/** For one view: the unknowns that bear on it, ascending, and its projection's derivative by each. */
interface Derivatives {
  unknowns: number[];
  slopes: Float64Array[];
}

function derivativesOf(table: Table, free: number[], view: number, projection: Float64Array): Derivatives {
  const unknowns = free.flatMap((slot, unknown) => (bearsOn(slot, view) ? [unknown] : []));
  const slopes = unknowns.map((unknown) => {
    const values = table.values.with(free[unknown], table.values[free[unknown]] + STEP);
    return projectionOf({ ...table, values }, view).map((entry, k) => (entry - projection[k]) / STEP);
  });
  return { unknowns, slopes };
}

/** The normal equations over the free slots, gathered a track at a time. */
class ReducedEquations extends NormalEquations {
  private readonly projections: Float64Array[];
  private readonly derivatives: Derivatives[];
  private readonly point = new Float64Array(12);
  private readonly row = new Float64Array(this.size);
  /** For each unknown, its products with the point's three; zero between tracks. */
  private readonly couplings = new Float64Array(3 * this.size);

  constructor(table: Table, free: number[]) {
    super(free.length);
    this.projections = table.nominal.map((_, view) => projectionOf(table, view));
    this.derivatives = this.projections.map((projection, view) => derivativesOf(table, free, view, projection));
  }

  /** `weight` is for errors of ray. */
  addTrack(track: RayTrack, weight: number): void {
    const { point, row, couplings, matrix, size } = this;
    triangulate(track, this.projections, point);
    const scaled = weight / applyRow(this.projections[track.views[0]], 8, point) ** 2;
    const touched: number[] = [];
    for (let k = 0; k < track.rays.length; k++) {
      const m = this.projections[track.views[k >> 1]];
      const { unknowns, slopes } = this.derivatives[track.views[k >> 1]];
      const at = 4 * (k & 1);
      const ray = track.rays[k];
      const depth = applyRow(m, 8, point);
      const predicted = applyRow(m, at, point) / depth;
      for (let i = 0; i < unknowns.length; i++) {
        const unknown = unknowns[i];
        row[i] = applyRow(slopes[i], at, point) - predicted * applyRow(slopes[i], 8, point);
        if (at === 0 && !touched.includes(unknown)) touched.push(unknown);
        for (let c = 0; c < 3; c++) couplings[3 * unknown + c] += row[i] * (m[at + c] - ray * m[8 + c]);
        this.right[unknown] -= scaled * row[i] * (predicted - ray) * depth;
        for (let j = 0; j <= i; j++) matrix[unknowns[j] * size + unknown] += scaled * row[i] * row[j];
      }
    }
    this.eliminatePoint(touched, scaled);
  }

  private eliminatePoint(touched: number[], weight: number): void {
    const { point: p, couplings: c, matrix, size } = this;
    for (const i of touched) {
      const x = weight * (p[3] * c[3 * i] + p[4] * c[3 * i + 1] + p[5] * c[3 * i + 2]);
      const y = weight * (p[6] * c[3 * i] + p[7] * c[3 * i + 1] + p[8] * c[3 * i + 2]);
      const z = weight * (p[9] * c[3 * i] + p[10] * c[3 * i + 1] + p[11] * c[3 * i + 2]);
      for (const j of touched) if (j >= i) matrix[i * size + j] -= x * c[3 * j] + y * c[3 * j + 1] + z * c[3 * j + 2];
    }
    for (const i of touched) c[3 * i] = c[3 * i + 1] = c[3 * i + 2] = 0;
  }
}

const strainOf = ({ slots, factors }: Prior, { values }: Table): number =>
  slots.reduce((sum, slot, i) => sum + factors[i] * values[slot], 0);

/** Cauchy's loss over the tracks, with errors beyond `scale` pixels counting little. */
export function lossOf({ errors }: Adjusted, { tracks }: Observations, scale: number): number {
  return errors.reduce((sum, error, i) => sum + (tracks[i].rays.length - 3) * Math.log1p((error / scale) ** 2), 0);
}

function improve(now: Adjusted, observations: Observations, free: number[], priors: Prior[], scale: number): Adjusted {
  const { table } = now;
  const trust = (scale / Math.max(0.05, scale / 2)) ** 2 / DEPENDENCE;
  const costOf = (state: Adjusted): number =>
    priors.reduce(
      (sum, prior) => sum + (strainOf(prior, state.table) / prior.deviation) ** 2,
      trust * lossOf(state, observations, scale),
    );
  const equations = new ReducedEquations(table, free);
  observations.tracks.forEach((track, i) => {
    const error = now.errors[i];
    if (error < 30 * scale) equations.addTrack(track, (trust * observations.focal ** 2) / (scale ** 2 + error ** 2));
  });
  for (const prior of priors) {
    const row = new Float64Array(free.length);
    for (const [i, slot] of prior.slots.entries()) row[free.indexOf(slot)] = prior.factors[i];
    equations.add(row, -strainOf(prior, table), 1 / prior.deviation ** 2);
  }
  const cost = costOf(now);
  for (const damping of [1e-9, 1e-4, 1e-2, 1]) {
    const change = equations.solve(damping);
    if (!change) continue;
    const values = table.values.slice();
    for (const [i, slot] of free.entries()) values[slot] += change[i];
    const trial = assess({ ...table, values }, observations);
    if (costOf(trial) < cost) return trial;
  }
  return now;
}

/**
 * Adjusts the slots that `priors` name. Errors up to `firstScale` pixels count at first, and then ever smaller ones,
 * so that a part of the scan that starts far off is drawn in before it can be taken for outliers.
 */
export function adjust(table: Table, observations: Observations, priors: Prior[], firstScale = 0): Adjusted {
  const free = [...new Set(priors.flatMap((prior) => prior.slots))].sort((a, b) => a - b);
  let now = assess(table, observations);
  for (let iteration = 0, floor = firstScale; iteration < 30; iteration++, floor /= 2) {
    const scale = Math.max(floor, 2 * now.error, 0.05);
    const next = improve(now, observations, free, priors, scale);
    const settled = scale > floor && lossOf(next, observations, scale) > 0.995 * lossOf(now, observations, scale);
    now = next;
    if (settled) break;
  }
  return now;
}
