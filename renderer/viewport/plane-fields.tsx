import { FlipVertical2, MousePointerClick } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Box } from '../../app/geometry/cloud.ts';
import { cross, dot, length, normalise, type Plane, scale, subtract, type Vec3 } from '../../app/geometry/vec3.ts';
import { toast } from '../station/activity.ts';
import { IconButton } from '../ui/button.tsx';
import { Segmented } from '../ui/fields.tsx';
import { pickPoints } from './picking.ts';
import { extentAlong, planeThroughMiddle } from './section.ts';
import { SliderField } from './slider-field.tsx';

const AXES: Record<string, Vec3> = { X: [1, 0, 0], Y: [0, 1, 0], Z: [0, 0, 1] };
const CHOICES = Object.keys(AXES).map((value) => ({ value, label: value }));

async function pickPlane(): Promise<Plane | undefined> {
  const picked = await pickPoints({ prompt: 'Click three points on the plane', least: 3 });
  if (!picked) return undefined;
  const across = cross(subtract(picked[1], picked[0]), subtract(picked[2], picked[0]));
  if (length(across) === 0) return void toast('Those points lie on one line. Pick three that are well apart.');
  const normal = normalise(scale(across, across[2] < 0 ? -1 : 1));
  return { normal, distance: dot(normal, picked[0]) };
}

/** A plane across an axis, or through three picked points, that slides through `box`. */
export function PlaneFields({
  plane,
  box,
  onChange,
}: {
  plane: Plane;
  box: Box;
  onChange(plane: Plane): void;
}): ReactElement {
  const axis = Object.keys(AXES).find((name) => Math.abs(dot(AXES[name], plane.normal)) === 1);
  // Along an axis the position reads as a coordinate, whichever way the plane faces.
  const sign = axis ? dot(AXES[axis], plane.normal) : 1;
  const [min, max] = extentAlong(box, scale(plane.normal, sign));
  return (
    <>
      <div className="row">
        <div className="grow">
          <Segmented
            label="Axis"
            value={axis ?? ''}
            choices={CHOICES}
            onChange={(name) => onChange(planeThroughMiddle(box, AXES[name]))}
          />
        </div>
        <IconButton
          icon={MousePointerClick}
          label="Plane through three points"
          onClick={() => void pickPlane().then((picked) => picked && onChange(picked))}
        />
        <IconButton
          icon={FlipVertical2}
          label="Other side"
          onClick={() => onChange({ normal: scale(plane.normal, -1), distance: -plane.distance })}
        />
      </div>
      <SliderField
        label="Position"
        value={sign * plane.distance}
        min={min}
        max={max}
        onChange={(level) => onChange({ ...plane, distance: sign * level })}
      />
    </>
  );
}
