import { middleOf } from '../geometry/far-origin.ts';
import { symmetricEigen3 } from '../geometry/principal-axes.ts';
import { add, scale, type Vec3 } from '../geometry/vec3.ts';
import { Basis } from '../nurbs/basis.ts';
import { breaksOf } from '../nurbs/knots.ts';
import type { Face, NurbsSurface } from '../nurbs/types.ts';
import { gaussRule, type Rule, rowsOf, ruleOver } from './quadrature.ts';

export interface MassProperties {
  area: number;
  /** Zero for an open surface. */
  volume: number;
  /** Of the volume, or of the area of an open surface; so are the axes. */
  centroid: Vec3;
  /** The principal axes of inertia, that of the widest spread first. */
  axes: [Vec3, Vec3, Vec3];
  /** The standard deviation of the material along each axis. */
  spreads: Vec3;
}

/** The basis along u at quadrature nodes: per node its first control point, its weight, its values and slopes. */
interface Nodes {
  first: Int32Array;
  weights: Float64Array;
  basis: Float64Array;
}

function nodesOf(basis: Basis, rule: Rule): Nodes {
  const width = 2 * (basis.degree + 1);
  const table = new Float64Array(rule.length * width);
  const first = Int32Array.from(rule, ([u], i) => {
    const index = basis.evaluate(u);
    for (let k = 0; k < width; k++) table[i * width + k] = basis.values[k];
    return index;
  });
  return { first, weights: Float64Array.from(rule, ([, weight]) => weight), basis: table };
}

/** Fills `row` with the first `count` homogeneous control points of the curve at v, each followed by its slope in v. */
function collapse(
  surface: NurbsSurface,
  origin: Vec3,
  basisV: Basis,
  v: number,
  count: number,
  row: Float64Array,
): void {
  const { countV, points, weights } = surface;
  const first = basisV.evaluate(v);
  const size = basisV.degree + 1;
  row.fill(0, 0, 8 * count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < size; j++) {
      const at = i * countV + first + j;
      const weight = weights ? weights[at] : 1;
      const value = basisV.values[j] * weight;
      const slope = basisV.values[size + j] * weight;
      for (let k = 0; k < 4; k++) {
        const coordinate = k < 3 ? points[3 * at + k] - origin[k] : 1;
        row[8 * i + k] += value * coordinate;
        row[8 * i + 4 + k] += slope * coordinate;
      }
    }
  }
}

/** The homogeneous point, its slope in v and its slope in u. */
const local = new Float64Array(12);

/** Adds to `sums` the area, then 1, x, y, z, xx, xy, xz, yy, yz and zz weighted by r · n, or by area if not `solid`. */
function accumulate(
  sums: Float64Array,
  solid: boolean,
  row: Float64Array,
  nodes: Nodes,
  count: number,
  factor: number,
): void {
  const { first, basis, weights } = nodes;
  const size = basis.length / first.length / 2;
  for (let node = 0; node < count; node++) {
    for (let k = 0; k < 4; k++) {
      let point = 0;
      let alongV = 0;
      let alongU = 0;
      for (let j = 0, at = 8 * first[node] + k, b = 2 * size * node; j < size; j++, at += 8, b++) {
        point += basis[b] * row[at];
        alongV += basis[b] * row[at + 4];
        alongU += basis[b + size] * row[at];
      }
      local[k] = point;
      local[4 + k] = alongV;
      local[8 + k] = alongU;
    }
    addNode(sums, solid, factor * weights[node]);
  }
}

function addNode(sums: Float64Array, solid: boolean, weight: number): void {
  const perW = 1 / local[3];
  const x = local[0] * perW;
  const y = local[1] * perW;
  const z = local[2] * perW;
  const vx = local[4] - x * local[7];
  const vy = local[5] - y * local[7];
  const vz = local[6] - z * local[7];
  const ux = local[8] - x * local[11];
  const uy = local[9] - y * local[11];
  const uz = local[10] - z * local[11];
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const area = weight * perW * perW * Math.sqrt(nx * nx + ny * ny + nz * nz);
  const mass = solid ? weight * perW * perW * (x * nx + y * ny + z * nz) : area;
  sums[0] += area;
  sums[1] += mass;
  sums[2] += mass * x;
  sums[3] += mass * y;
  sums[4] += mass * z;
  sums[5] += mass * x * x;
  sums[6] += mass * x * y;
  sums[7] += mass * x * z;
  sums[8] += mass * y * y;
  sums[9] += mass * y * z;
  sums[10] += mass * z * z;
}

/** Short spans are nearly flat and need few nodes; a few long ones need many. */
const ruleFor = (degree: number, spans: number): Rule =>
  gaussRule(Math.max(3, degree) + (spans > 120 ? 0 : spans > 12 ? 2 : 7));

function integrateFace(sums: Float64Array, face: Face, solid: boolean, origin: Vec3): void {
  const { surface } = face;
  const { degreeU, degreeV, countU, countV } = surface;
  const [basisU, basisV] = [new Basis(surface.knotsU, degreeU), new Basis(surface.knotsV, degreeV)];
  const breaksU = breaksOf(surface.knotsU, degreeU);
  const ruleU = ruleFor(degreeU, breaksU.length - 1);
  const whole = nodesOf(basisU, ruleOver(breaksU, ruleU));
  const row = new Float64Array(8 * countU);
  for (const { v, endU, weight } of rowsOf(face, ruleFor(degreeV, countV - degreeV))) {
    const spans = Math.max(
      0,
      breaksU.findLastIndex((u, i) => u < endU && i < breaksU.length - 1),
    );
    const last = nodesOf(basisU, ruleOver([breaksU[spans], endU], ruleU));
    collapse(surface, origin, basisV, v, last.first[ruleU.length - 1] + degreeU + 1, row);
    accumulate(sums, solid, row, whole, spans * ruleU.length, weight);
    accumulate(sums, solid, row, last, ruleU.length, weight);
  }
}

/** Integrates over the NURBS faces themselves; the divergence theorem turns a solid's integrals into theirs. */
export function massProperties(faces: Face[], solid: boolean): MassProperties {
  const origin = middleOf(faces.flatMap(({ surface }) => middleOf(surface.points)));
  const sums = new Float64Array(11);
  for (const face of faces) integrateFace(sums, face, solid, origin);
  const [area, mass, x, y, z, xx, xy, xz, yy, yz, zz] = sums;
  const centre = scale([x, y, z], (solid ? 3 / 4 : 1) / mass);
  const covariance = [xx, xy, xz, xy, yy, yz, xz, yz, zz].map(
    (moment, i) => ((solid ? 3 / 5 : 1) * moment) / mass - centre[Math.floor(i / 3)] * centre[i % 3],
  );
  const { values, vectors } = symmetricEigen3(covariance);
  const spreads = values.map((variance) => Math.sqrt(Math.max(0, variance))) as Vec3;
  return { area, volume: solid ? mass / 3 : 0, centroid: add(origin, centre), axes: vectors, spreads };
}
