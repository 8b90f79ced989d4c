import { type ReactElement, useDeferredValue, useMemo, useState } from 'react';
import { selectBelowPlane } from '../../app/editing/select-shape.ts';
import type { Box } from '../../app/geometry/cloud.ts';
import { addScaled, distance, dot, type Plane, perpendiculars } from '../../app/geometry/vec3.ts';
import { CheckField } from '../ui/fields.tsx';
import { centreOf } from '../viewport/engine/view.ts';
import { type Overlay, useOverlay } from '../viewport/overlays.ts';
import { PlaneFields } from '../viewport/plane-fields.tsx';
import { roundWithin } from '../viewport/section.ts';
import type { ToolProps } from './actions.ts';
import { Removal } from './removal.tsx';

function sheetOf(plane: Plane, box: Box): Overlay {
  const middle = centreOf(box);
  const centre = addScaled(middle, plane.normal, plane.distance - dot(plane.normal, middle));
  const half = 0.4 * distance(box.min, box.max);
  const [x, y] = perpendiculars(plane.normal);
  const corner = (k: number): number[] =>
    addScaled(addScaled(centre, x, k % 4 < 2 ? half : -half), y, (k + 1) % 4 < 2 ? half : -half);
  const border = [0, 1, 2, 3, 0].flatMap(corner);
  return {
    lines: [border],
    mesh: { positions: Float64Array.from(border), triangles: Uint32Array.of(0, 1, 2, 0, 2, 3) },
    size: 1.5,
  };
}

export function CutTool({ edited }: ToolProps): ReactElement {
  const [box] = useState(edited.bounds);
  const [plane, setPlane] = useState<Plane>({
    normal: [0, 0, 1],
    distance: roundWithin(0.9 * box.min[2] + 0.1 * box.max[2], box.min[2], box.max[2]),
  });
  const [stands, setStands] = useState(false);
  const settled = useDeferredValue(plane);
  const mask = useMemo(() => selectBelowPlane(edited.cloud.positions, settled), [edited.cloud, settled]);
  useOverlay(useMemo(() => sheetOf(plane, box), [plane, box]));
  return (
    <>
      <PlaneFields plane={plane} box={box} onChange={setPlane} />
      <CheckField
        label="The object stands on this plane"
        help="The model is then closed there."
        value={stands}
        onChange={setStands}
      />
      <Removal edited={edited} mask={mask} change={{ label: 'Cut at a plane', floor: stands ? settled : undefined }} />
    </>
  );
}
