import { Ruler, X } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import { placePoint, unplacePoint } from '../../../app/editing/placement.ts';
import { add, distance, scale, subtract, type Vec3 } from '../../../app/geometry/vec3.ts';
import { formatLength, formatNumber } from '../../../app/metrology/readout.ts';
import { changeSettings, type OpenProject } from '../../tools/project.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { Section } from '../../ui/panel.tsx';
import { useOverlay } from '../../viewport/overlays.ts';
import { pickPoints } from '../../viewport/picking.ts';

export async function measureDistance({ edited }: OpenProject): Promise<void> {
  const picked = await pickPoints({ prompt: 'Click the two ends of the distance', least: 2 });
  const ends = picked?.map((point) => unplacePoint(edited.step.placement, point)) as [Vec3, Vec3] | undefined;
  if (ends) changeSettings(({ rulers }) => ({ rulers: [...rulers, ends] }));
}

export function DistanceTab({ project }: { project: OpenProject }): ReactElement {
  const { settings, edited } = project;
  const { unit, rulers } = settings;
  const { placement } = edited.step;
  const placed = useMemo(
    () => rulers.map((ends) => ends.map((end) => placePoint(placement, end))),
    [rulers, placement],
  );
  useOverlay(
    useMemo(() => {
      const labels = placed.map(([a, b]) => ({ at: scale(add(a, b), 0.5), text: formatLength(distance(a, b), unit) }));
      return { lines: placed.map((ends) => ends.flat()), labels, onTop: true };
    }, [placed, unit]),
  );
  useOverlay(useMemo(() => ({ points: placed.flat(2), onTop: true }), [placed]));
  return (
    <Section title="Point to point">
      {rulers.length === 0 && (
        <p className="muted">Click two places on the model or the cloud for the straight distance between them.</p>
      )}
      {[...placed.entries()].map(([index, [a, b]]) => (
        <div key={index} className="row ruler">
          <strong>{formatLength(distance(a, b), unit)}</strong>
          <span className="muted grow">
            {subtract(b, a)
              .map((part, axis) => `${'XYZ'[axis]} ${formatNumber(Math.abs(part), unit, 1)}`)
              .join(' · ')}
          </span>
          <IconButton
            icon={X}
            label={`Remove distance ${index + 1}`}
            onClick={() => changeSettings({ rulers: rulers.toSpliced(index, 1) })}
          />
        </div>
      ))}
      <Button icon={Ruler} onClick={() => measureDistance(project)}>
        Measure a distance
      </Button>
    </Section>
  );
}
