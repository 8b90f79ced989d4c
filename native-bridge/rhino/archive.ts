import { crc32 } from '../../app/formats/write/crc32.ts';
import { bytesOf, joinBytes } from '../../app/formats/write/text.ts';
import { toHomogeneous } from '../../app/nurbs/homogeneous.ts';
import type { NurbsCurve, NurbsSurface } from '../../app/nurbs/types.ts';

/** A chunk of an openNURBS archive. It is checked by its own sum, so the one around it leaves it out of theirs. */
export interface Chunk {
  chunk: Uint8Array;
}

export type Piece = Uint8Array | Chunk;

const CODE = { object: 0x00027ffa, classId: 0x0002fffb, data: 0x0002fffc, end: 0x80027fff, anonymous: 0x40008000 };
const SUMMED = 0x8000;

const CLASS_IDS = {
  curve: 'ddd4d74e47e9d311bfe50010830122f0',
  surface: 'ded4d74e47e9d311bfe50010830122f0',
  brep: 'c5dbb56060e6d311bfe40010830122f0',
};

export const ints = (...values: number[]): Uint8Array => bytesOf(Int32Array.from(values));
export const doubles = (...values: number[]): Uint8Array => bytesOf(Float64Array.from(values));
export const intList = (values: number[]): Uint8Array => bytesOf(Int32Array.from([values.length, ...values]));
export const version = (major: number, minor: number): Uint8Array => Uint8Array.of(16 * major + minor);

/** A box that is inside out, which has the reader compute the true one. */
export const UNKNOWN_BOX = doubles(1, 0, 0, -1, 0, 0);

function chunk(code: number, pieces: Piece[]): Chunk {
  const own = pieces.filter((piece) => piece instanceof Uint8Array);
  const sum = code & SUMMED ? [ints(crc32(joinBytes(own)))] : [];
  const body = joinBytes([...pieces.map((piece) => (piece instanceof Uint8Array ? piece : piece.chunk)), ...sum]);
  return { chunk: joinBytes([ints(code, body.length, 0), body]) };
}

export const group = (pieces: Piece[]): Chunk => chunk(CODE.anonymous, pieces);
export const table = (rows: Piece[][]): Chunk => group([version(1, 0), ints(rows.length), ...rows.flat()]);

export function object(kind: keyof typeof CLASS_IDS, pieces: Piece[]): Chunk {
  const classId = chunk(CODE.classId, [Buffer.from(CLASS_IDS[kind], 'hex')]);
  return chunk(CODE.object, [classId, chunk(CODE.data, pieces), chunk(CODE.end, [])]);
}

/** openNURBS leaves out the first and last knot, which shape nothing. */
const knotPieces = (knots: Float64Array): Piece[] => [ints(knots.length - 2), bytesOf(knots.subarray(1, -1))];

function controlPieces(net: NurbsCurve): Piece[] {
  return [ints(net.points.length / net.dimension), bytesOf(net.weights ? toHomogeneous(net).points : net.points)];
}

export function curveObject(curve: NurbsCurve): Chunk {
  const { dimension, degree, points, weights, knots } = curve;
  const sizes = ints(dimension, weights ? 1 : 0, degree + 1, points.length / dimension, 0, 0);
  return object('curve', [version(1, 0), sizes, UNKNOWN_BOX, ...knotPieces(knots), ...controlPieces(curve)]);
}

export function surfaceObject({
  degreeU,
  degreeV,
  countU,
  countV,
  knotsU,
  knotsV,
  points,
  weights,
}: NurbsSurface): Chunk {
  const sizes = ints(3, weights ? 1 : 0, degreeU + 1, degreeV + 1, countU, countV, 0, 0);
  const net = controlPieces({ degree: degreeU, knots: knotsU, dimension: 3, points, weights });
  return object('surface', [version(1, 0), sizes, UNKNOWN_BOX, ...knotPieces(knotsU), ...knotPieces(knotsV), ...net]);
}
