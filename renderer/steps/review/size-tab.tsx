import { Copy } from 'lucide-react';
import type { ReactElement } from 'react';
import { measurementRows, type Row } from '../../../app/metrology/readout.ts';
import { fitOf } from '../../fitting/model.ts';
import { showError, toast } from '../../station/activity.ts';
import { changeSettings, type OpenProject } from '../../tools/project.ts';
import { IconButton } from '../../ui/button.tsx';
import { NumberField } from '../../ui/fields.tsx';
import { Section } from '../../ui/panel.tsx';
import { Rows } from './rows.tsx';

async function copy(rows: Row[]): Promise<void> {
  await navigator.clipboard.writeText(rows.map(({ label, value }) => `${label}\t${value}`).join('\n'));
  toast('Copied the measurements.');
}

export function SizeTab({ project }: { project: OpenProject }): ReactElement | undefined {
  const { unit, density } = project.settings;
  const report = fitOf(project)?.report;
  if (!report) return undefined;
  const rows = measurementRows(report.measurements, unit, density);
  return (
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
  );
}
