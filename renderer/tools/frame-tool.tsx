import type { ReactElement } from 'react';
import { standUpright, UNMOVED } from '../../app/editing/placement.ts';
import { MILLIMETRES_PER, UNITS, type Unit } from '../../app/geometry/units.ts';
import { subtract, type Vec3 } from '../../app/geometry/vec3.ts';
import { formatNumber } from '../../app/metrology/readout.ts';
import { Button } from '../ui/button.tsx';
import { Segmented } from '../ui/fields.tsx';
import { Facts } from '../ui/panel.tsx';
import type { ToolProps } from './actions.ts';
import { edit, useUnit } from './project.ts';

const UP_AXES: Record<string, Vec3> = {
  '+X': [1, 0, 0],
  '−X': [-1, 0, 0],
  '+Y': [0, 1, 0],
  '−Y': [0, -1, 0],
  '−Z': [0, 0, -1],
};

export function FrameTool({ edited: { step, bounds } }: ToolProps): ReactElement {
  const shownIn = useUnit();
  const { scale } = step.placement;
  const unit = UNITS.find((name) => Math.abs(MILLIMETRES_PER[name] / scale - 1) < 1e-9) ?? 'mm';
  const setUnit = (chosen: Unit): void =>
    edit({ label: `Read the cloud in ${chosen}`, move: { ...UNMOVED, scale: MILLIMETRES_PER[chosen] / scale } });
  const size = subtract(bounds.max, bounds.min).map((side) => formatNumber(side, shownIn, 1));
  return (
    <>
      <p className="muted">The cloud’s numbers are in</p>
      <Segmented
        label="Unit of the cloud"
        value={unit}
        onChange={setUnit}
        choices={UNITS.map((value) => ({ value, label: value }))}
      />
      <Facts facts={[['Size', `${size.join(' × ')} ${shownIn}`]]} />
      <p className="muted">Turn this direction upward</p>
      <div className="up-axes">
        {Object.entries(UP_AXES).map(([name, up]) => (
          <Button
            key={name}
            aria-label={`Make ${name} up`}
            onClick={() => edit({ label: `Make ${name} up`, move: standUpright(up) })}
          >
            {name}
          </Button>
        ))}
      </div>
    </>
  );
}
