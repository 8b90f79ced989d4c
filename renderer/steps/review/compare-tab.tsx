import { FileText, FolderOpen } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import { stemOf } from '../../../app/formats/file-name.ts';
import { gather } from '../../../app/geometry/cloud.ts';
import { transformPositions } from '../../../app/geometry/rigid.ts';
import { UNITS } from '../../../app/geometry/units.ts';
import {
  type Band,
  type Deviation,
  deviationRange,
  judgeBand,
  REQUIRED_SHARE,
} from '../../../app/metrology/deviation.ts';
import { bandVerdict, deviationRows } from '../../../app/metrology/readout.ts';
import type { Reference } from '../../../app/metrology/reference.ts';
import type { Compared } from '../../fitting/compare-jobs.ts';
import { fitOf, isOutdated, useModel } from '../../fitting/model.ts';
import { runInWorker } from '../../fitting/run-in-worker.ts';
import { runActivity } from '../../station/activity.ts';
import { saveFile } from '../../station/files.ts';
import { changeSettings, type OpenProject } from '../../tools/project.ts';
import { Button } from '../../ui/button.tsx';
import { CheckField, type Choice, NumberField, SelectField } from '../../ui/fields.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Section } from '../../ui/panel.tsx';
import { LengthField } from '../../viewport/slider-field.tsx';
import { chooseReference, readReference, useComparison, useReference } from './comparison.ts';
import { Histogram } from './histogram.tsx';
import { Rows } from './rows.tsx';

const UNIT_CHOICES = UNITS.map((value) => ({ value, label: value }));

function ReferenceFields({ hasModel }: { hasModel: boolean }): ReactElement {
  const { imported, fromFile, bestFit } = useReference();
  const choices: Choice<'model' | 'file'>[] = [{ value: 'model', label: hasModel ? 'This model' : 'Nothing yet' }];
  if (imported) choices.push({ value: 'file', label: imported.file.name });
  return (
    <div className="stack">
      <SelectField
        label="Compare with"
        choices={choices}
        value={fromFile ? 'file' : 'model'}
        onChange={(chosen) => useReference.setState({ fromFile: chosen === 'file' })}
      />
      {fromFile && imported && !('faces' in imported.reference) && (
        <SelectField
          label="Unit of the mesh"
          choices={UNIT_CHOICES}
          value={imported.unit}
          onChange={(unit) => readReference(imported.file, unit)}
        />
      )}
      <div className="row">
        <div className="grow">
          <CheckField label="Best fit" value={bestFit} onChange={(on) => useReference.setState({ bestFit: on })} />
        </div>
        <Button icon={FolderOpen} onClick={chooseReference}>
          STEP or mesh…
        </Button>
      </div>
    </div>
  );
}

function Figures({
  project,
  distances,
  deviation,
  band,
}: {
  project: OpenProject;
  distances: Float32Array;
  deviation: Deviation;
  band?: Band;
}): ReactElement {
  const { unit, bandMm, requiredShare } = project.settings;
  return (
    <>
      <div className="stack">
        <Histogram distances={distances} range={deviationRange(deviation, bandMm)} band={bandMm} />
        <LengthField
          label="Tolerance band ±"
          placeholder="none"
          min={0}
          value={bandMm}
          onChange={(typed) => changeSettings({ bandMm: typed || undefined })}
        />
        {band && (
          <>
            <NumberField
              label="Points within it"
              unit="%"
              min={0}
              max={100}
              placeholder={String(100 * REQUIRED_SHARE)}
              value={requiredShare && 100 * requiredShare}
              onChange={(percent) => changeSettings({ requiredShare: percent ? percent / 100 : undefined })}
            />
            <Notice tone={band.pass ? 'good' : 'poor'}>{bandVerdict(band, unit)}</Notice>
          </>
        )}
      </div>
      <Section title="Deviation, strays included">
        <Rows rows={deviationRows(deviation, unit)} />
      </Section>
    </>
  );
}

function saveReport(
  { id, edited, settings }: OpenProject,
  name: string,
  reference: Reference,
  compared: Compared,
  band?: Band,
): void {
  const { distances, notes, referenceFromCloud } = compared;
  const cloud = { positions: transformPositions(referenceFromCloud, gather(edited.cloud.positions, 3, edited.kept)) };
  const subject = { title: `${id} against ${name}`, reference, cloud, distances, band, notes };
  void runActivity('Writing the report', async (watcher) =>
    saveFile(`${id} comparison.html`, await runInWorker('comparisonReport', { subject, unit: settings.unit }, watcher)),
  );
}

export function CompareTab({ project }: { project: OpenProject }): ReactElement {
  const { imported, fromFile, bestFit } = useReference();
  const { bandMm, requiredShare } = project.settings;
  const file = fromFile ? imported : undefined;
  const own = fitOf(project)?.model;
  // The model's own distances serve for as long as neither it nor the points have moved.
  const reference = file?.reference ?? (bestFit || isOutdated(project) ? own : undefined);
  const { result, failure } = useComparison(project, reference, bestFit);
  const model = useModel();
  const measured = reference ? result : model;
  const distances = measured?.distances;
  const band = useMemo(
    () => (distances && bandMm ? judgeBand(distances, bandMm, requiredShare) : undefined),
    [distances, bandMm, requiredShare],
  );
  return (
    <>
      <ReferenceFields hasModel={own !== undefined} />
      {failure && <Notice tone="poor">{failure}</Notice>}
      {result?.notes.map((note) => (
        <Notice key={note}>{note}</Notice>
      ))}
      {measured && (
        <Figures project={project} distances={measured.distances} deviation={measured.deviation} band={band} />
      )}
      {!measured && !failure && (
        <p className="muted">
          {reference || own
            ? 'Measuring the points…'
            : 'Open a STEP file or a mesh to hold the cloud against, or fit a model.'}
        </p>
      )}
      {result && reference && (
        <Button
          icon={FileText}
          onClick={() => saveReport(project, file ? stemOf(file.file.name) : 'its model', reference, result, band)}
        >
          Save a comparison report
        </Button>
      )}
    </>
  );
}
