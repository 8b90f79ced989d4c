import type { Profile, Segment } from '../../fitting/slicing/contour.ts';
import { areaOf } from '../../fitting/slicing/outline.ts';
import { curveOf, isCircle } from '../../fitting/slicing/segment.ts';

type Group = [code: number, value: string | number];

const MILLIMETRES = 4;
const PLANAR = 8;

const pointGroups = (code: number, x: number, y: number): Group[] => [
  [code, x],
  [code + 10, y],
  [code + 20, 0],
];
const inTurn = (degrees: number): number => ((degrees % 360) + 360) % 360;

function shapeOf(segment: Segment): [type: string, groups: Group[]] {
  if (segment.kind === 'line') {
    return ['LINE', [[100, 'AcDbLine'], ...pointGroups(10, ...segment.from), ...pointGroups(11, ...segment.to)]];
  }
  if (segment.kind === 'arc') {
    const { centre, radius, start, sweep } = segment;
    const circle: Group[] = [[100, 'AcDbCircle'], ...pointGroups(10, ...centre), [40, radius]];
    // An ARC always runs anticlockwise.
    const ends: Group[] = [
      [100, 'AcDbArc'],
      [50, inTurn(start + Math.min(0, sweep))],
      [51, inTurn(start + Math.max(0, sweep))],
    ];
    return isCircle(segment) ? ['CIRCLE', circle] : ['ARC', [...circle, ...ends]];
  }
  const { degree, knots, points } = curveOf(segment);
  const controls = Array.from({ length: points.length / 2 }, (_, i) =>
    pointGroups(10, points[2 * i], points[2 * i + 1]),
  );
  const sizes: Group[] = [
    [70, PLANAR],
    [71, degree],
    [72, knots.length],
    [73, controls.length],
    [74, 0],
  ];
  const normal: Group[] = [
    [210, 0],
    [220, 0],
    [230, 1],
  ];
  return [
    'SPLINE',
    [[100, 'AcDbSpline'], ...normal, ...sizes, ...Array.from(knots, (knot): Group => [40, knot]), ...controls.flat()],
  ];
}

/** Lines, arcs, circles and splines in millimetres, on the layers OUTLINE, HOLES and OPEN. */
export function writeDxf(profile: Profile): string {
  const shapes = profile.flatMap((contour) => {
    const layer = contour.closed ? (areaOf(contour) > 0 ? 'OUTLINE' : 'HOLES') : 'OPEN';
    return contour.segments.map((segment) => ({ layer, shape: shapeOf(segment) }));
  });
  const handleOf = (i: number): string => (256 + i).toString(16).toUpperCase();
  const entities = shapes.flatMap(({ layer, shape: [type, groups] }, i): Group[] => [
    [0, type],
    [5, handleOf(i)],
    [100, 'AcDbEntity'],
    [8, layer],
    ...groups,
  ]);
  const header: Group[] = [
    [9, '$ACADVER'],
    [1, 'AC1015'],
    [9, '$HANDSEED'],
    [5, handleOf(shapes.length)],
    [9, '$INSUNITS'],
    [70, MILLIMETRES],
    [9, '$MEASUREMENT'],
    [70, 1],
  ];
  const section = (name: string, groups: Group[]): Group[] => [[0, 'SECTION'], [2, name], ...groups, [0, 'ENDSEC']];
  const all: Group[] = [...section('HEADER', header), ...section('ENTITIES', entities), [0, 'EOF']];
  return all
    .map(([code, value]) => `${code}\n${typeof value === 'number' ? Number(value.toFixed(9)) : value}\n`)
    .join('');
}
