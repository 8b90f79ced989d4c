import type {
  Geom_BSplineCurve,
  Geom_BSplineSurface,
  Geom2d_BSplineCurve,
  NCollection_Array1_double,
  NCollection_Array1_int,
} from 'replicad-opencascadejs';
import { knotRuns } from '../../app/formats/write/knot-runs.ts';
import type { NurbsCurve, NurbsSurface } from '../../app/nurbs/types.ts';
import type { Occt } from './session.ts';

function doubles({ oc, keep }: Occt, values: ArrayLike<number>): NCollection_Array1_double {
  const array = keep(new oc.NCollection_Array1_double(1, values.length));
  for (let i = 0; i < values.length; i++) array.SetValue(i + 1, values[i]);
  return array;
}

function knotArrays(occt: Occt, knots: Float64Array): [NCollection_Array1_double, NCollection_Array1_int] {
  const { values, repeats } = knotRuns(knots);
  const multiplicities = occt.keep(new occt.oc.NCollection_Array1_int(1, repeats.length));
  for (const [i, repeat] of repeats.entries()) multiplicities.SetValue(i + 1, repeat);
  return [doubles(occt, values), multiplicities];
}

const weightsOf = ({ weights, points, dimension }: NurbsCurve): Float64Array =>
  weights ?? new Float64Array(points.length / dimension).fill(1);

/** Of a curve of dimension 2. */
export function toCurve2d(occt: Occt, curve: NurbsCurve): Geom2d_BSplineCurve {
  const { oc, keep } = occt;
  const { points, degree } = curve;
  const poles = keep(new oc.NCollection_Array1_gp_Pnt2d(1, points.length / 2));
  const pole = keep(new oc.gp_Pnt2d());
  for (let i = 0; i < points.length / 2; i++) {
    // SetCoord would take a whole x for the index of a coordinate.
    pole.SetX(points[2 * i]);
    pole.SetY(points[2 * i + 1]);
    poles.SetValue(i + 1, pole);
  }
  const weights = doubles(occt, weightsOf(curve));
  return keep(new oc.Geom2d_BSplineCurve(poles, weights, ...knotArrays(occt, curve.knots), degree, false));
}

/** Of a curve of dimension 3, or of dimension 2 laid in the plane z = 0. */
export function toCurve3d(occt: Occt, curve: NurbsCurve): Geom_BSplineCurve {
  const { oc, keep } = occt;
  const { points, degree, dimension } = curve;
  const poles = keep(new oc.NCollection_Array1_gp_Pnt(1, points.length / dimension));
  const pole = keep(new oc.gp_Pnt());
  for (let at = 0; at < points.length; at += dimension) {
    pole.SetCoord(points[at], points[at + 1], dimension === 3 ? points[at + 2] : 0);
    poles.SetValue(at / dimension + 1, pole);
  }
  const weights = doubles(occt, weightsOf(curve));
  return keep(new oc.Geom_BSplineCurve(poles, weights, ...knotArrays(occt, curve.knots), degree, false, true));
}

/** The kernel sees no seam between two rows whose weights differ in the last bit, so those are made equal. */
function sealedWeight({ weights, countU, countV }: NurbsSurface, i: number, j: number): number {
  if (!weights) return 1;
  const same = (a: number, b: number): boolean => Math.abs(weights[a] - weights[b]) < 1e-12 * weights[a];
  const row = i === countU - 1 && same(i * countV + j, j) ? 0 : i;
  const column = j === countV - 1 && same(row * countV + j, row * countV) ? 0 : j;
  return weights[row * countV + column];
}

export function toSurface(occt: Occt, surface: NurbsSurface): Geom_BSplineSurface {
  const { oc, keep } = occt;
  const { countU, countV, degreeU, degreeV, points } = surface;
  const poles = keep(new oc.NCollection_Array2_gp_Pnt(1, countU, 1, countV));
  const weights = keep(new oc.NCollection_Array2_double(1, countU, 1, countV));
  const pole = keep(new oc.gp_Pnt());
  for (let i = 0; i < countU; i++) {
    for (let j = 0; j < countV; j++) {
      const at = i * countV + j;
      pole.SetCoord(points[3 * at], points[3 * at + 1], points[3 * at + 2]);
      poles.SetValue(i + 1, j + 1, pole);
      weights.SetValue(i + 1, j + 1, sealedWeight(surface, i, j));
    }
  }
  const [knotsU, repeatsU] = knotArrays(occt, surface.knotsU);
  const [knotsV, repeatsV] = knotArrays(occt, surface.knotsV);
  return keep(
    new oc.Geom_BSplineSurface(poles, weights, knotsU, knotsV, repeatsU, repeatsV, degreeU, degreeV, false, false),
  );
}
