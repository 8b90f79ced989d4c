import { toRadians } from '../../geometry/vec3.ts';
import type { Contour, Segment } from './contour.ts';
import { fitSpline } from './fit-spline.ts';
import { cornerAngle, crossingOf, type JoinLimits, joinSegments } from './join.ts';
import { apart, between } from './point2.ts';
import { PARAMETER_COST, type Sample } from './samples.ts';
import { endOf, startOf } from './segment.ts';
import { circleThrough, type Piece, splitIntoPieces } from './split.ts';

/** Of more samples than this, every third is enough to find a place to start. */
const MANY = 300;
/** No spline is tried across a sharper joint. */
const CORNER = toRadians(28);

/** A designer's joints are tangent or plain corners. Slight kinks mean that lines and arcs are imitating a free curve. */
const KINK = toRadians(2.5);

const kinksIn = (run: Piece[]): number =>
  run.slice(1).filter((piece, i) => cornerAngle(run[i].segment, piece.segment) > KINK).length;
const costOf = (run: Piece[]): number =>
  run.reduce((sum, piece) => sum + piece.cost, 2 * PARAMETER_COST * kinksIn(run));
const cheapest = (choices: Piece[][]): Piece[] => choices.reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
const spanOf = ({ segment }: Piece): number => apart(startOf(segment), endOf(segment));

function splitWhere(pieces: Piece[], breaksBetween: (a: Piece, b: Piece) => boolean): Piece[][] {
  const runs: Piece[][] = [];
  for (const [i, piece] of pieces.entries()) {
    if (i === 0 || breaksBetween(pieces[i - 1], piece)) runs.push([]);
    runs[runs.length - 1].push(piece);
  }
  return runs;
}

function asSpline(samples: Sample[], run: Piece[], closed: boolean): Piece[] {
  const [first, end] = closed ? [0, samples.length] : [run[0].first, run[run.length - 1].end];
  if (run.length < 2 || end - first < 8) return run;
  const { curve, cost } = fitSpline(samples.slice(first, end), closed);
  return [{ segment: { kind: 'spline', curve }, first, end, cost }];
}

/** A smooth run as it is, as one spline, or as its long lines with splines between: whichever costs least. */
function simplestOf(samples: Sample[], run: Piece[], closed: boolean): Piece[] {
  const total = run[run.length - 1].end - run[0].first;
  const isLongLine = (piece: Piece): boolean =>
    piece.segment.kind === 'line' && piece.end - piece.first > total / run.length;
  const parts = splitWhere(run, (a, b) => isLongLine(a) || isLongLine(b));
  const mixed = parts.length > 1 ? parts.flatMap((part) => cheapest([part, asSpline(samples, part, false)])) : run;
  return cheapest([run, mixed, asSpline(samples, run, closed)]);
}

/** Noise rounds a sharp corner a little, which would otherwise come out as a tiny chamfer or fillet. */
function dropRounding(pieces: Piece[], closed: boolean, { reach, miss }: JoinLimits): Piece[] {
  let previous = closed ? pieces.at(-1) : undefined;
  return pieces.filter((piece, i) => {
    const next = pieces[i + 1] ?? (closed ? pieces[0] : undefined);
    const corner = previous && next && spanOf(piece) < reach && crossingOf(previous.segment, next.segment);
    if (corner && apart(corner, between(startOf(piece.segment), endOf(piece.segment))) < 2 * miss) return false;
    previous = piece;
    return true;
  });
}

/** A loop has no start of its own: begin at its sharpest break, so that no piece is cut in two. */
function startAtBreak(samples: Sample[]): Sample[] {
  const stride = samples.length > MANY ? 3 : 1;
  const pieces = splitIntoPieces(samples.filter((_, i) => i % stride === 0));
  if (pieces.length < 2) return samples;
  const breaks = pieces
    .slice(1)
    .map(({ first, segment }, i) => ({ first, angle: cornerAngle(pieces[i].segment, segment) }));
  const first = stride * breaks.reduce((a, b) => (b.angle > a.angle ? b : a)).first - (stride >> 1);
  return [...samples.slice(first), ...samples.slice(0, first)];
}

function join(segments: Segment[], closed: boolean, limits: JoinLimits): Contour | undefined {
  if (segments.length === 0) return undefined;
  const joined = joinSegments(segments, closed, limits);
  return typeof joined === 'number' ? join(segments.toSpliced(joined, 1), closed, limits) : joined;
}

/** Lines and arcs where the ordered samples are lines and arcs, splines elsewhere, and sharp corners between. */
export function fitContour(ordered: Sample[], closed: boolean, limits: JoinLimits): Contour | undefined {
  const circle = closed && circleThrough(ordered);
  if (circle) return { segments: [circle], closed };
  const samples = closed ? startAtBreak(ordered) : ordered;
  // The start of a loop may miss its break by a few samples, which are then no piece of their own.
  const isStub = ({ first, end }: Piece): boolean =>
    closed && samples.length > MANY && (end <= 6 || first >= samples.length - 6);
  const pieces = dropRounding(
    splitIntoPieces(samples).filter((piece) => !isStub(piece)),
    closed,
    limits,
  );
  if (pieces.length === 0) return undefined;
  const [{ segment: first }, last] = [pieces[0], pieces[pieces.length - 1]];
  if (closed && pieces.length === 1 && first.kind === 'arc' && Math.abs(first.sweep) > 120) {
    return { segments: [{ ...first, start: 0, sweep: 360 * Math.sign(first.sweep) }], closed };
  }
  const isCorner = (a: Piece, b: Piece): boolean => cornerAngle(a.segment, b.segment) > CORNER;
  const runs = splitWhere(pieces, isCorner);
  const smoothLoop = closed && runs.length === 1 && !isCorner(last, pieces[0]);
  const segments = runs.flatMap((run) => simplestOf(samples, run, smoothLoop)).map((piece) => piece.segment);
  if (smoothLoop && segments.length === 1 && segments[0].kind === 'spline') return { segments, closed };
  return join(segments, closed, limits);
}
