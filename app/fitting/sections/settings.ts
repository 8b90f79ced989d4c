import { InputError } from '../../errors.ts';
import { distance, type Vec3 } from '../../geometry/vec3.ts';
import type { Spacing } from '../../nurbs/fit-curve.ts';
import type { FitInput, SettingSpec } from '../method.ts';

export const MOST_SECTIONS = 200;

export type Form = 'solid' | 'tube' | 'sheet';

/** As `SECTION_SETTINGS` describes them. What is absent is found from the cloud. */
export interface SectionSettings {
  form?: Form;
  spine?: 'straight' | 'curved';
  axis?: Vec3[];
  planes?: number[];
  count?: number;
  thickness?: number;
  degree: number;
  skinDegree: number;
  parameters: Spacing | 'base';
  knots: 'adaptive' | 'uniform' | 'averaged';
  weights: boolean;
  corrections: number;
  refine?: boolean;
}

export const SECTION_SETTINGS: SettingSpec[] = [
  {
    key: 'form',
    label: 'Form',
    kind: 'choice',
    choices: ['solid', 'tube', 'sheet'],
    help: 'Closed all over, open at both ends, or open at the side too.',
  },
  {
    key: 'spine',
    label: 'Spine',
    kind: 'choice',
    choices: ['straight', 'curved'],
    help: 'Parallel planes, or planes that follow a bend.',
  },
  {
    key: 'axis',
    label: 'Axis',
    kind: 'points',
    least: 2,
    most: 2,
    help: 'The bottom and the top of a line through the inside; the planes are square to it.',
  },
  {
    key: 'planes',
    label: 'Planes',
    kind: 'numbers',
    unit: 'mm',
    help: 'Heights to cut at: z, or the distance along a picked axis.',
  },
  {
    key: 'count',
    label: 'Sections',
    kind: 'number',
    min: 2,
    max: MOST_SECTIONS,
    whole: true,
    help: 'This many, evenly spaced, in place of adaptive slicing.',
  },
  {
    key: 'thickness',
    label: 'Slice thickness',
    kind: 'number',
    min: 0.001,
    unit: 'mm',
    help: 'Only points within a slice shape its section.',
  },
  {
    key: 'degree',
    label: 'Section degree',
    kind: 'number',
    min: 1,
    max: 9,
    whole: true,
    help: 'Of the section curves; 3 by default.',
  },
  {
    key: 'skinDegree',
    label: 'Skin degree',
    kind: 'number',
    min: 1,
    max: 9,
    whole: true,
    help: 'From section to section; 3 by default.',
  },
  {
    key: 'parameters',
    label: 'Parameters',
    kind: 'choice',
    choices: ['base', 'uniform', 'chord', 'centripetal'],
    help: 'How points are spread along a curve; by the base curve by default.',
  },
  {
    key: 'knots',
    label: 'Knots',
    kind: 'choice',
    choices: ['adaptive', 'uniform', 'averaged'],
    help: 'Where the shape needs them, evenly, or where the points are dense.',
  },
  {
    key: 'weights',
    label: 'Fit weights',
    kind: 'flag',
    help: 'Makes the curves rational, with positive weights fitted to the points.',
  },
  {
    key: 'corrections',
    label: 'Parameter corrections',
    kind: 'number',
    min: 0,
    max: 50,
    whole: true,
    help: 'Rounds of projecting the points on their curve and fitting again; 1 by default.',
  },
  {
    key: 'refine',
    label: 'Refine',
    kind: 'flag',
    help: 'Ends with a bicubic fit to all the points. By default only where the skin misses the tolerance.',
  },
];

export function sectionSettings({ settings, control }: FitInput): SectionSettings {
  const given = Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
  const chosen: SectionSettings = {
    degree: 3,
    skinDegree: 3,
    parameters: 'base',
    knots: 'adaptive',
    weights: false,
    corrections: 1,
    ...given,
  };
  const { axis, spine, count } = chosen;
  const planes = chosen.planes?.length ? [...new Set(chosen.planes)].sort((a, b) => b - a) : undefined;
  if (axis && !(distance(axis[0], axis[1]) > 0))
    throw new InputError('The two points of the axis are the same. Pick its bottom and its top.');
  if (spine === 'curved' && (axis || planes))
    throw new InputError('An axis or planes make the spine straight. Leave them out for a curved spine.');
  if (planes && count) throw new InputError('Give either the planes or a count of sections, not both.');
  if (Math.max(planes?.length ?? 0, ...(control ?? [])) > MOST_SECTIONS) {
    throw new InputError(
      `The sections method takes at most ${MOST_SECTIONS} planes, or control points each way. The surface method takes more.`,
    );
  }
  return { ...chosen, planes };
}

/** Whether the operator has asked for a particular skin, which refining would replace. */
export function isPrescribed({ settings, control }: FitInput): boolean {
  const free = ['form', 'spine', 'axis'];
  return (
    control !== undefined || Object.entries(settings).some(([key, value]) => value !== undefined && !free.includes(key))
  );
}
