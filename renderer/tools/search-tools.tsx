import { type ReactElement, useState } from 'react';
import type { Search } from '../../app/editing/find-points.ts';
import type { Combination } from '../../app/editing/mask.ts';
import { distance } from '../../app/geometry/vec3.ts';
import { fitOf } from '../fitting/model.ts';
import { useBusy } from '../station/activity.ts';
import { Button } from '../ui/button.tsx';
import { CheckField, NumberField, Segmented } from '../ui/fields.tsx';
import { roundStep } from '../viewport/engine/view.ts';
import { pickPoints } from '../viewport/picking.ts';
import { LengthField } from '../viewport/slider-field.tsx';
import { findPoints, remove, removeTurntable, SEARCHING, select, type ToolProps } from './actions.ts';
import { COMBINATIONS } from './outline-tool.tsx';
import { useProject } from './project.ts';

const ISLAND_PERCENT = 5;

export function NearTool({ edited }: ToolProps): ReactElement {
  const [reach, setReach] = useState<number | undefined>(
    roundStep(distance(edited.bounds.min, edited.bounds.max) / 300 || 1),
  );
  const [how, setHow] = useState<Combination>('replace');
  const faces = useProject(({ project }) => fitOf(project)?.model.faces);
  const busy = useBusy(SEARCHING);
  const take = async (label: string, search: Search): Promise<void> => {
    const mask = await findPoints(edited, search);
    if (mask) select(edited, label, mask, how);
  };
  const takeFlat = async (within: number): Promise<void> => {
    const picked = await pickPoints({ prompt: 'Click a point on the flat face' });
    if (picked) await take('Select near a flat face', { kind: 'near-flat', seed: picked[0], reach: within });
  };
  return (
    <>
      <LengthField label="Within" value={reach} min={0} onChange={setReach} />
      <Segmented label="Selection" value={how} onChange={setHow} choices={COMBINATIONS} />
      <Button disabled={busy || !reach} onClick={() => reach && takeFlat(reach)}>
        Pick a flat face
      </Button>
      <Button
        disabled={busy || !reach || !faces}
        onClick={() => reach && faces && take('Select near the model', { kind: 'near-model', faces, reach })}
      >
        Select near the model
      </Button>
    </>
  );
}

export function StraysTool({ edited }: ToolProps): ReactElement {
  const [percent, setPercent] = useState<number>();
  const [gap, setGap] = useState<number>();
  const busy = useBusy(SEARCHING);
  const drop = async (label: string, search: Search): Promise<void> => {
    const mask = await findPoints(edited, search);
    if (mask) remove(edited, { label, remove: mask });
  };
  const islands: Search = { kind: 'islands', share: (percent ?? ISLAND_PERCENT) / 100, gap: gap || undefined };
  return (
    <>
      <p className="muted">Strays are lone points that lie on no surface.</p>
      <Button disabled={busy} onClick={() => drop('Remove strays', { kind: 'strays' })}>
        Remove strays
      </Button>
      <p className="muted">Islands are separate pieces that are small beside the largest.</p>
      <NumberField
        label="Smaller than"
        unit="%"
        min={0}
        max={100}
        placeholder={String(ISLAND_PERCENT)}
        value={percent}
        onChange={setPercent}
      />
      <LengthField label="Gap" min={0} placeholder="automatic" value={gap} onChange={setGap} />
      <Button disabled={busy} onClick={() => drop('Remove islands', islands)}>
        Remove islands
      </Button>
    </>
  );
}

export function TurntableTool({ edited }: ToolProps): ReactElement {
  const [upright, setUpright] = useState(true);
  const busy = useBusy(SEARCHING);
  return (
    <>
      <p className="muted">Finds the flat top that the object stands on, and removes it with all that is below it.</p>
      <CheckField label="Stand the object upright on it" value={upright} onChange={setUpright} />
      <Button disabled={busy} onClick={() => removeTurntable(edited, upright)}>
        Remove the turntable
      </Button>
    </>
  );
}
