import { type ReactElement, useDeferredValue, useMemo, useState } from 'react';
import { type Cylinder, selectOutsideCylinder } from '../../app/editing/select-shape.ts';
import type { Box } from '../../app/geometry/cloud.ts';
import { bulkOf } from '../viewport/engine/local-frame.ts';
import { centreOf } from '../viewport/engine/view.ts';
import { type Overlay, useOverlay } from '../viewport/overlays.ts';
import { roundWithin } from '../viewport/section.ts';
import { SliderField } from '../viewport/slider-field.tsx';
import type { ToolProps } from './actions.ts';
import { Removal } from './removal.tsx';

const SIDES = 72;

const reachOf = ({ min, max }: Box): number => Math.hypot(max[0] - min[0], max[1] - min[1]) / 2;

function around(bulk: Box): Cylinder {
  const [x, y] = centreOf(bulk);
  const margin = 0.05 * (bulk.max[2] - bulk.min[2]);
  const neat = (value: number): number => roundWithin(value, 0, reachOf(bulk));
  return {
    x: neat(x),
    y: neat(y),
    radius: neat(reachOf(bulk)),
    bottom: neat(bulk.min[2] - margin),
    top: neat(bulk.max[2] + margin),
  };
}

function cageOf({ x, y, radius, bottom, top }: Cylinder): Overlay {
  const at = (side: number, z: number): number[] => {
    const angle = (2 * Math.PI * side) / SIDES;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle), z];
  };
  const rings = [bottom, top].map((z) => Array.from({ length: SIDES + 1 }, (_, side) => at(side, z)).flat());
  const posts = Array.from({ length: 8 }, (_, k) => [bottom, top].flatMap((z) => at((k * SIDES) / 8, z)));
  return { lines: [...rings, ...posts], size: 1.5 };
}

export function CropTool({ edited }: ToolProps): ReactElement {
  const [{ min, max }] = useState(edited.bounds);
  const [start] = useState(() => around(bulkOf(edited.cloud.positions, edited.kept)));
  const [cylinder, setCylinder] = useState(start);
  const settled = useDeferredValue(cylinder);
  const mask = useMemo(() => selectOutsideCylinder(edited.cloud.positions, settled), [edited.cloud, settled]);
  useOverlay(useMemo(() => cageOf(cylinder), [cylinder]));
  const [low, high] = [Math.min(min[2], start.bottom), Math.max(max[2], start.top)];
  const fields: [keyof Cylinder, string, number, number][] = [
    ['radius', 'Radius', 0, 1.2 * reachOf({ min, max })],
    ['top', 'Top', low, high],
    ['bottom', 'Bottom', low, high],
    ['x', 'Centre X', min[0], max[0]],
    ['y', 'Centre Y', min[1], max[1]],
  ];
  return (
    <>
      {fields.map(([key, label, least, most]) => (
        <SliderField
          key={key}
          label={label}
          value={cylinder[key]}
          min={least}
          max={most}
          onChange={(value) => setCylinder({ ...cylinder, [key]: value })}
        />
      ))}
      <Removal edited={edited} mask={mask} change={{ label: 'Crop to a cylinder' }} />
    </>
  );
}
