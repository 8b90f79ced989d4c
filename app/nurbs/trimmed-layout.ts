import { clamp } from '../geometry/statistics.ts';
import { CurveEvaluator } from './evaluate-curve.ts';
import type { SurfaceEvaluator } from './evaluate-surface.ts';
import { breaksOf, findSpan } from './knots.ts';
import { chordStations, distanceToSegment } from './stations.ts';
import { triangulateLoops } from './triangulate-loops.ts';
import type { NurbsCurve } from './types.ts';

/** Triangles in a surface's parameters. */
export interface Layout {
  /** (u, v) per vertex. */
  parameters: number[];
  triangles: number[];
}

/** In cells: a grid node closer than this to a loop would make slivers. */
const CLEARANCE = 0.3;

/** Maps a parameter to its place among the stations, so that every grid cell is a unit square. */
function cellScale(stations: number[]): (t: number) => number {
  const knots = Float64Array.from(stations);
  return (t) => {
    const cell = findSpan(knots, 0, t);
    return cell + (t - knots[cell]) / (knots[cell + 1] - knots[cell]);
  };
}

/** The (u, v) along a loop, without the closing repeat, in steps within the chord error and within a cell. */
function sampleLoop(
  loop: NurbsCurve[],
  surface: SurfaceEvaluator,
  toCells: (uv: number[]) => number[],
  chordMm: number,
): number[][] {
  return loop.flatMap((curve) => {
    const evaluator = new CurveEvaluator(curve);
    const uvAt = (t: number): number[] => {
      const [u, v] = evaluator.evaluate(t);
      return [clamp(u, ...surface.domainU), clamp(v, ...surface.domainV)];
    };
    const pointAt = (t: number): number[] => surface.point(...(uvAt(t) as [number, number]));
    const tooLong = (from: number, to: number): boolean => {
      const [start, end] = [toCells(uvAt(from)), toCells(uvAt(to))];
      return start.some((place, k) => Math.abs(place - end[k]) > 1.001);
    };
    return chordStations(pointAt, breaksOf(curve.knots, curve.degree), chordMm, tooLong).slice(0, -1).map(uvAt);
  });
}

/** Flags the grid nodes that crowd a loop, at i · countV + j. */
function crowdedNodes(loops: number[][][], countU: number, countV: number): Uint8Array {
  const crowded = new Uint8Array(countU * countV);
  for (const loop of loops) {
    loop.forEach((from, at) => {
      const to = loop[(at + 1) % loop.length];
      const [lowU, lowV] = from.map((place, k) => Math.max(0, Math.floor(Math.min(place, to[k]))));
      const [highU, highV] = from.map((place, k) => Math.ceil(Math.max(place, to[k])));
      for (let i = lowU; i <= Math.min(highU, countU - 1); i++) {
        for (let j = lowV; j <= Math.min(highV, countV - 1); j++) {
          if (distanceToSegment([i, j], from, to) < CLEARANCE) crowded[i * countV + j] = 1;
        }
      }
    });
  }
  return crowded;
}

/** The grid's nodes and the loops' own points, triangulated inside the loops. */
export function trimmedLayout(
  surface: SurfaceEvaluator,
  trims: NurbsCurve[][],
  stations: number[][],
  chordMm: number,
): Layout {
  const scales = stations.map(cellScale);
  // Rounded, so that a straight trim is exactly straight and a point that two loops share is one point.
  const toCells = (uv: number[]): number[] => uv.map((t, k) => Math.round(scales[k](t) * 2 ** 30) / 2 ** 30);
  const sampled = trims.map((loop) => sampleLoop(loop, surface, toCells, chordMm));
  const parameters: number[] = [];
  const points: number[] = [];
  const add = (uv: number[], cells: number[]): number => {
    parameters.push(...uv);
    return points.push(...cells) / 2 - 1;
  };
  const known = new Map<string, number>();
  const loops = sampled.map((loop) =>
    loop.map((uv) => {
      const cells = toCells(uv);
      const index = known.get(`${cells}`) ?? add(uv, cells);
      known.set(`${cells}`, index);
      return index;
    }),
  );
  const [alongU, alongV] = stations;
  const crowded = crowdedNodes(
    sampled.map((loop) => loop.map(toCells)),
    alongU.length,
    alongV.length,
  );
  crowded.forEach((isCrowded, node) => {
    const [i, j] = [Math.floor(node / alongV.length), node % alongV.length];
    if (!isCrowded) add([alongU[i], alongV[j]], [i, j]);
  });
  return { parameters, triangles: triangulateLoops({ points, loops }) };
}
