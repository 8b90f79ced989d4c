import { Copy, Ruler, X } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import { placePoint, unplacePoint } from '../../../app/editing/placement.ts';
import { add, distance, scale, subtract, type Vec3 } from '../../../app/geometry/vec3.ts';
import { formatLength, formatNumber, measurementRows, type Row } from '../../../app/metrology/readout.ts';
import { fitOf } from '../../fitting/model.ts';
import { useShortcut } from '../../shell/shortcuts.ts';
import { showError, toast } from '../../station/activity.ts';
import { changeSettings, type OpenProject } from '../../tools/project.ts';
import { Button, IconButton } from '../../ui/button.tsx';
import { NumberField } from '../../ui/fields.tsx';
import { Section } from '../../ui/panel.tsx';
import { useOverlay } from '../../viewport/overlays.ts';
import { pickPoints } from '../../viewport/picking.ts';
import { Rows } from './rows.tsx';

function Rulers({ project: { settings, edited } }: { project: OpenProject }): ReactElement {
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
  const measure = async (): Promise<void> => {
    const picked = await pickPoints({ prompt: 'Click the two ends of the distance', least: 2 });
    const ends = picked?.map((point) => unplacePoint(placement, point)) as [Vec3, Vec3] | undefined;
    if (ends) changeSettings((now) => ({ rulers: [...now.rulers, ends] }));
  };
  useShortcut({ keys: 'M', label: 'Measure a distance', group: 'Review' }, measure);
  return (
    <Section title="Distances">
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
      <Button icon={Ruler} onClick={measure}>
        Measure a distance
      </Button>
    </Section>
  );
}

async function copy(rows: Row[]): Promise<void> {
  await navigator.clipboard.writeText(rows.map(({ label, value }) => `${label}\t${value}`).join('\n'));
  toast('Copied the measurements.');
}

export function MeasureTab({ project }: { project: OpenProject }): ReactElement {
  const { unit, density } = project.settings;
  const report = fitOf(project)?.report;
  const rows = report && measurementRows(report.measurements, unit, density);
  return (
    <>
      {rows && (
        <Section
          title="Measurements"
          action={<IconButton icon={Copy} label="Copy the measurements" onClick={() => copy(rows).catch(showError)} />}
        >
          <Rows rows={rows} />
          {report.solid && (
            <NumberField
              label="Density"
              unit="g/cm³"
              placeholder="for the mass"
              min={0}
              value={density}
              onChange={(typed) => changeSettings({ density: typed || undefined })}
            />
          )}
        </Section>
      )}
      <Rulers project={project} />
    </>
  );
}
