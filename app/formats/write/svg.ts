import type { Contour, Profile, Segment } from '../../fitting/slicing/contour.ts';
import { boundsOfProfile } from '../../fitting/slicing/outline.ts';
import { point2At, step } from '../../fitting/slicing/point2.ts';
import { startOf, stationAt } from '../../fitting/slicing/segment.ts';
import { CurveEvaluator } from '../../nurbs/evaluate-curve.ts';
import { breaksOf } from '../../nurbs/knots.ts';
import { decimal, escapeMarkup } from './text.ts';

const MARGIN_MM = 2;

/** SVG's y axis points down. */
const place = ([x, y]: number[]): string => `${decimal(x)} ${decimal(-y)}`;

function commandsOf(segment: Segment): string[] {
  if (segment.kind === 'line') return [`L ${place(segment.to)}`];
  if (segment.kind === 'arc') {
    // An SVG arc is given by its ends, which place its centre poorly near half a turn and not at all for a whole one.
    const pieces = Math.ceil(Math.abs(segment.sweep) / 120);
    const shape = `A ${decimal(segment.radius)} ${decimal(segment.radius)} 0 0 ${segment.sweep > 0 ? 0 : 1}`;
    return Array.from({ length: pieces }, (_, i) => `${shape} ${place(stationAt(segment, (i + 1) / pieces).point)}`);
  }
  const evaluator = new CurveEvaluator(segment.curve);
  const breaks = breaksOf(segment.curve.knots, segment.curve.degree);
  const handleAt = (t: number, reach: number): string => {
    const values = evaluator.evaluate(t);
    return place(step(point2At(values, 0), point2At(values, 1), reach));
  };
  return breaks.slice(1).map((end, i) => {
    const third = (end - breaks[i]) / 3;
    return `C ${handleAt(breaks[i], third)} ${handleAt(end, -third)} ${handleAt(end, 0)}`;
  });
}

const pathOf = ({ segments, closed }: Contour): string =>
  [`M ${place(startOf(segments[0]))}`, ...segments.flatMap(commandsOf), ...(closed ? ['Z'] : [])].join(' ');

/** A drawing at true size: one filled path of outlines and holes, and one for open contours. */
export function writeSvg(profile: Profile, title: string): string {
  const { min, max } = boundsOfProfile(profile);
  const [width, height] = [0, 1].map((axis) => decimal(max[axis] - min[axis] + 2 * MARGIN_MM));
  const paths = [true, false].flatMap((closed) => {
    const outline = profile
      .filter((contour) => contour.closed === closed)
      .map(pathOf)
      .join(' ');
    return outline
      ? `<path d="${outline}" fill="${closed ? '#e4e7eb' : 'none'}" fill-rule="evenodd" stroke="#000" stroke-width="0.1"/>`
      : [];
  });
  const view = `${place([min[0] - MARGIN_MM, max[1] + MARGIN_MM])} ${width} ${height}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}mm" height="${height}mm" viewBox="${view}">`,
    `<title>${escapeMarkup(title)}</title>`,
    ...paths,
    '</svg>\n',
  ].join('\n');
}
