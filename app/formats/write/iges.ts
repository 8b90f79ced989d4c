import { boundsOf } from '../../geometry/cloud.ts';
import { sizeOf } from '../../geometry/far-origin.ts';
import { BORDER_TOLERANCE_MM, spaceCurve } from '../../nurbs/borders.ts';
import { isClosedCurve } from '../../nurbs/evaluate-curve.ts';
import { swapDirections } from '../../nurbs/homogeneous.ts';
import { controlCount, domainOf } from '../../nurbs/knots.ts';
import { mapCurve } from '../../nurbs/transform.ts';
import type { Face, NurbsCurve, NurbsSurface } from '../../nurbs/types.ts';
import { VERSION } from '../../version.ts';
import { hollerith, IgesFile, type Parameter, type Use } from './iges-file.ts';
import { asciiLine } from './text.ts';

const ENTITY = { composite: 102, curve: 126, surface: 128, boundary: 142, trimmed: 144, property: 406 };
const NAME_FORM = 15;
const MILLIMETRES = 2;
const IGES_5_3 = 11;

const weightsOr1 = (weights: Float64Array | undefined, count: number): Float64Array =>
  weights ?? new Float64Array(count).fill(1);

function closedAlongU({ degreeU, knotsU, countV, points }: NurbsSurface): number {
  return Number(isClosedCurve({ degree: degreeU, knots: knotsU, dimension: 3 * countV, points }));
}

function surfaceParameters(surface: NurbsSurface): Parameter[] {
  const { countU, countV, degreeU, degreeV, knotsU, knotsV } = surface;
  // IGES lists the net with u running fastest.
  const swapped = swapDirections(surface);
  return [
    ...[countU - 1, countV - 1, degreeU, degreeV],
    ...[closedAlongU(surface), closedAlongU(swapped), surface.weights ? 0 : 1, 0, 0],
    ...[knotsU, knotsV, weightsOr1(swapped.weights, countU * countV), swapped.points],
    Float64Array.of(...domainOf(knotsU, degreeU), ...domainOf(knotsV, degreeV)),
  ];
}

function addChain(file: IgesFile, curves: NurbsCurve[], use: Use): number {
  const pointers = curves.map((curve) => {
    const { degree, knots, points, weights } = curve;
    const count = controlCount(knots, degree);
    const flat = use === 'parametric' ? 1 : 0;
    const flags = [flat, Number(isClosedCurve(curve)), weights ? 0 : 1, 0];
    const rangeAndNormal = Float64Array.of(...domainOf(knots, degree), 0, 0, flat);
    const parameters = [count - 1, degree, ...flags, knots, weightsOr1(weights, count), points, rangeAndNormal];
    return file.add(ENTITY.curve, use, parameters);
  });
  return pointers.length === 1 ? pointers[0] : file.add(ENTITY.composite, use, [pointers.length, ...pointers]);
}

/** A loop both in (u, v) and in space, since importers differ in which they read. */
function addBoundary(file: IgesFile, surface: NurbsSurface, surfacePointer: number, loop: NurbsCurve[]): number {
  const inParameters = loop.map((curve) => mapCurve(curve, ([u, v]) => [u, v, 0]));
  const inSpace = loop
    .map((curve) => spaceCurve(surface, curve))
    .filter(({ points }) => sizeOf(points) > BORDER_TOLERANCE_MM);
  const chains = [addChain(file, inParameters, 'parametric'), inSpace.length > 0 ? addChain(file, inSpace, 'part') : 0];
  const [unspecifiedOrigin, preferParameters] = [0, 1];
  return file.add(ENTITY.boundary, 'part', [unspecifiedOrigin, surfacePointer, ...chains, preferParameters]);
}

function addFace(file: IgesFile, { surface, loops = [] }: Face, namePointer: number): void {
  const surfacePointer = file.add(ENTITY.surface, 'part', surfaceParameters(surface));
  const [outer = 0, ...holes] = loops.map((loop) => addBoundary(file, surface, surfacePointer, loop));
  const named = [0, 1, namePointer];
  file.add(ENTITY.trimmed, 'whole', [surfacePointer, outer ? 1 : 0, holes.length, outer, ...holes, ...named]);
}

function globalParameters(faces: Face[], title: string, now: Date): Parameter[] {
  const corners = faces.map(({ surface }) => boundsOf(surface.points)).flatMap(({ min, max }) => [...min, ...max]);
  const reach = corners.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const stamp = hollerith(now.toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '.'));
  const [product, system] = [hollerith(title), hollerith(`Turnstone ${VERSION}`)];
  const real = (value: number): Parameter => Float64Array.of(value);
  const numberSizes = [32, 38, 6, 308, 15];
  const [lineWeights, noAuthor, noDraftingStandard] = [[1, real(1)], ['', ''], 0];
  return [
    ...[hollerith(','), hollerith(';'), product, hollerith(`${title}.igs`), system, system, ...numberSizes, product],
    ...[real(1), MILLIMETRES, hollerith('MM'), ...lineWeights, stamp, real(BORDER_TOLERANCE_MM), real(reach)],
    ...[...noAuthor, IGES_5_3, noDraftingStandard, stamp],
  ];
}

/** IGES 5.3 in millimetres: one trimmed rational B-spline surface for each face. */
export function writeIges(faces: Face[], name: string): Uint8Array {
  // Short enough for one line, as readers differ on strings that run over.
  const title = asciiLine(name).slice(0, 56) || 'Model';
  const file = new IgesFile();
  const namePointer = file.add(ENTITY.property, 'part', [1, hollerith(title)], NAME_FORM);
  for (const face of faces) addFace(file, face, namePointer);
  return file.bytes('A model fitted by Turnstone', globalParameters(faces, title, new Date()));
}
