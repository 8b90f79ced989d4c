import { InputError } from '../../errors.ts';
import { cross, distance, length, normalise, subtract, type Vec3 } from '../../geometry/vec3.ts';
import type { SettingSpec, Settings } from '../method.ts';
import { principalBox } from '../slicing/principal-box.ts';

export const BOX_AXES = ['long', 'middle', 'short'];

/** The three ways to name a direction. `what` ends the sentence "… is", such as "the direction". */
export function pickSettings(what: string): SettingSpec[] {
  return [
    {
      key: 'box',
      label: 'Box axis',
      kind: 'choice',
      choices: BOX_AXES,
      help: `This side of the cloud's principal box is ${what}.`,
    },
    { key: 'axis', label: 'Axis', kind: 'points', least: 2, most: 2, help: `The line through two points is ${what}.` },
    {
      key: 'plane',
      label: 'Plane',
      kind: 'points',
      least: 3,
      most: 3,
      help: `The normal of the plane through three points is ${what}.`,
    },
    {
      key: 'hold',
      label: 'Hold the pick',
      kind: 'flag',
      help: 'Keep the pick exactly, and do not refine it on the points.',
    },
  ];
}

export const ENDS_SETTING: SettingSpec = {
  key: 'ends',
  label: 'Ends',
  kind: 'choice',
  choices: ['open', 'closed'],
  help: 'Close ends where there are no points, to make a solid. By default, only for an object that stood on the disk.',
};

export const closesEnds = (settings: Settings, hasFloor: boolean): boolean =>
  settings.ends === undefined ? hasFloor : settings.ends === 'closed';

/** The unit normal of the plane through three points. */
export function normalThrough([a, b, c]: Vec3[]): Vec3 {
  const normal = cross(subtract(b, a), subtract(c, a));
  if (!(length(normal) > 1e-6 * distance(a, b) * distance(a, c))) {
    throw new InputError('The three points of the plane lie in one line. Pick three that span a triangle.');
  }
  return normalise(normal);
}

export interface Pick {
  direction: Vec3;
  /** A point of the picked line, where the pick has one. */
  through?: Vec3;
}

export function pickOf(settings: Settings, positions: Float64Array): Pick | undefined {
  const given = ['box', 'axis', 'plane'].filter((key) => settings[key] !== undefined);
  if (given.length > 1)
    throw new InputError(`The settings ${given.join(' and ')} each name a direction. Give only one.`);
  if (settings.plane) return { direction: normalThrough(settings.plane as Vec3[]) };
  if (settings.axis) {
    const [from, to] = settings.axis as Vec3[];
    if (distance(from, to) === 0)
      throw new InputError('The two points of the axis are the same. Pick two that lie apart.');
    return { direction: normalise(subtract(to, from)), through: from };
  }
  return settings.box
    ? { direction: principalBox(positions).axes[BOX_AXES.indexOf(settings.box as string)] }
    : undefined;
}
