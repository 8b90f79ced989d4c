import type { ReactElement } from 'react';
import { MILLIMETRES_PER } from '../../../app/geometry/units.ts';
import { useUnit } from '../../tools/project.ts';
import type { Stage } from '../engine/stage.ts';
import { axesOf, roundStep } from '../engine/view.ts';
import { useFrames } from '../shared-stage.ts';

const ARM = 25;
const LONGEST_BAR = 150;

export function Axes({ stage }: { stage: Stage }): ReactElement {
  useFrames(({ frame }) => frame);
  const { right, up, back } = axesOf(stage.view);
  const axes = ['X', 'Y', 'Z'].map((name, k) => ({ name, x: ARM * right[k], y: -ARM * up[k], near: back[k] }));
  return (
    <svg className="axes" viewBox="-36 -36 72 72" role="img" aria-label="The directions of the X, Y and Z axes">
      {axes
        .sort((a, b) => a.near - b.near)
        .map(({ name, x, y }) => (
          <g key={name} className={`axis-${name}`}>
            <line x2={x} y2={y} />
            <circle cx={x} cy={y} r={7.5} />
            <text x={x} y={y}>
              {name}
            </text>
          </g>
        ))}
    </svg>
  );
}

/** In perspective it holds at the depth of the view's centre. */
export function ScaleBar({ stage }: { stage: Stage }): ReactElement {
  useFrames(({ frame }) => frame);
  const unit = useUnit();
  const perPixel = stage.view.span / stage.height / MILLIMETRES_PER[unit];
  const length = roundStep(LONGEST_BAR * perPixel);
  return (
    <div className="scale-bar" style={{ width: length / perPixel }}>
      {length} {unit}
    </div>
  );
}
