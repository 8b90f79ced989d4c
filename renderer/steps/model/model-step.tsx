import './model.css';
import { ArrowRight, Box } from 'lucide-react';
import type { ReactElement } from 'react';
import { FeatureTree } from '../../features/feature-tree.tsx';
import { fitOf, fitOpenScan, requestOf, useFitRun } from '../../fitting/model.ts';
import { AlignScans } from '../../passes/align-scans.tsx';
import { TurnOver } from '../../passes/turn-over.tsx';
import { useShortcut } from '../../shell/shortcuts.ts';
import { goTo } from '../../station/session.ts';
import { countPoints, takeTool } from '../../tools/actions.ts';
import { CleaningTools } from '../../tools/cleaning-tools.tsx';
import { EditList } from '../../tools/edit-list.tsx';
import { changeSettings, type OpenProject, useProject } from '../../tools/project.ts';
import { Button } from '../../ui/button.tsx';
import { Notice, QualityCard } from '../../ui/notice.tsx';
import { Fold, StepPanel } from '../../ui/panel.tsx';
import { LengthField } from '../../viewport/slider-field.tsx';
import { FitDetails, FitQuality } from './fit-result.tsx';
import { MethodCards, methodOf } from './method-cards.tsx';
import { MethodSettings } from './method-settings.tsx';
import { ModelNotices } from './model-notices.tsx';
import { NoCloud } from './no-cloud.tsx';
import { UpdateModel } from './update-model.tsx';

function FitButtons({ project, running }: { project: OpenProject; running: boolean }): ReactElement {
  const fitted = fitOf(project) !== undefined;
  const fit = (): void => {
    takeTool(undefined);
    void fitOpenScan(requestOf(project));
  };
  useShortcut({ keys: 'Mod+Enter', label: 'Fit the model', group: 'Model', enabled: !running }, fit);
  const words = project.edited.selectedCount > 0 ? 'Fit the selection' : fitted ? 'Fit again' : 'Fit model';
  return (
    <div className="row fit-buttons">
      <Button tone="primary" className="grow" icon={Box} disabled={running} onClick={fit}>
        {running ? 'Fitting…' : words}
      </Button>
      {fitted && (
        <Button onClick={() => goTo('review')}>
          Review <ArrowRight size={15} aria-hidden />
        </Button>
      )}
    </div>
  );
}

function CloudNotes({ project: { stored } }: { project: OpenProject }): ReactElement | undefined {
  return (
    stored.report && (
      <Fold title={`The cloud is ${stored.report.quality.grade}`} open={stored.report.quality.grade === 'poor'}>
        <QualityCard quality={stored.report.quality} subject="cloud" />
        <ul className="notes">
          {stored.report.notes.map((note) => (
            <li key={note}>{note}</li>
          ))}
        </ul>
      </Fold>
    )
  );
}

function ModelPanel({ project }: { project: OpenProject }): ReactElement {
  const { settings, edited, history } = project;
  const { running = false, error } = useFitRun() ?? {};
  const method = methodOf(settings.method);
  const fit = fitOf(project);
  const removed = history.points - edited.kept.length;
  const lead = `${countPoints(edited.kept.length)}${removed > 0 ? `, ${removed.toLocaleString('en')} removed` : ''}`;
  return (
    <StepPanel title="Model" lead={lead} footer={<FitButtons project={project} running={running} />}>
      <CleaningTools project={project} />
      {error && (
        <Notice tone="poor" title="The fit failed">
          {error}
        </Notice>
      )}
      <ModelNotices project={project} />
      {fit && <FitQuality report={fit.report} />}
      <FeatureTree project={project} running={running} />
      <TurnOver project={project} />
      <div className="stack">
        <MethodCards method={method} onChange={(id) => changeSettings({ method: id })} />
        <LengthField
          label="Tolerance"
          help="The RMS distance to reach, in every region."
          placeholder="from the noise"
          min={0}
          value={settings.toleranceMm}
          onChange={(toleranceMm) => changeSettings({ toleranceMm: toleranceMm || undefined })}
        />
      </div>
      <Fold title="Method settings">
        <MethodSettings method={method} project={project} />
      </Fold>
      {fit && <FitDetails report={fit.report} />}
      <CloudNotes project={project} />
      <Fold title="Merge with another scan">
        <AlignScans project={project} />
      </Fold>
      <Fold title="Update an existing model">
        <UpdateModel project={project} disabled={running} />
      </Fold>
      {history.steps.length > 1 && (
        <Fold title={`Edits (${history.current})`}>
          <EditList history={history} />
        </Fold>
      )}
    </StepPanel>
  );
}

export function ModelStep(): ReactElement {
  const { project } = useProject();
  return project ? <ModelPanel key={project.id} project={project} /> : <NoCloud title="Model" />;
}
