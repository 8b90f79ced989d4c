import './review.css';
import { Box } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { formatLength } from '../../../app/metrology/readout.ts';
import { fitOf, fitOpenScan, requestOf, useFitRun } from '../../fitting/model.ts';
import { useShortcut } from '../../shell/shortcuts.ts';
import { changeSettings, type OpenProject, useProject } from '../../tools/project.ts';
import { Button } from '../../ui/button.tsx';
import { Segmented } from '../../ui/fields.tsx';
import { GradeBadge, Notice, QualityCard } from '../../ui/notice.tsx';
import { StepPanel } from '../../ui/panel.tsx';
import { ModelNotices } from '../model/model-notices.tsx';
import { NoCloud } from '../model/no-cloud.tsx';
import { CompareTab } from './compare-tab.tsx';
import { DistanceTab, measureDistance } from './distance-tab.tsx';
import { ExportBar } from './export-bar.tsx';
import { SectionTab } from './section-tab.tsx';
import { SizeTab } from './size-tab.tsx';

const TABS = { Size: SizeTab, Distance: DistanceTab, Section: SectionTab, Compare: CompareTab };
type TabName = keyof typeof TABS;

const TAB_CHOICES = (Object.keys(TABS) as TabName[]).map((value) => ({ value, label: value }));
const UNIT_CHOICES = [
  { value: 'mm', label: 'mm' },
  { value: 'in', label: 'in' },
] as const;

function Standing({ project }: { project: OpenProject }): ReactElement {
  const report = fitOf(project)?.report;
  const running = useFitRun()?.running;
  if (report?.quality.grade === 'poor')
    return <QualityCard quality={{ ...report.quality, advice: [] }} subject="model" />;
  if (report) {
    return (
      <p className="row standing" title={report.quality.summary}>
        <GradeBadge grade={report.quality.grade} />
        <span className="muted">
          {report.solid ? 'Solid' : 'Open surface'}, {formatLength(report.deviation.rms, project.settings.unit, 3)} RMS
        </span>
      </p>
    );
  }
  return (
    <Notice title="No model yet">
      <p>Volume, sections and CAD files come from a model. The cloud can be measured and compared without one.</p>
      <Button icon={Box} disabled={running} onClick={() => fitOpenScan(requestOf(project))}>
        {running ? 'Fitting…' : 'Fit model'}
      </Button>
    </Notice>
  );
}

function ReviewPanel({ project }: { project: OpenProject }): ReactElement {
  const [tab, setTab] = useState<TabName>('Size');
  useShortcut({ keys: 'M', label: 'Measure a distance', group: 'Review' }, () => {
    setTab('Distance');
    void measureDistance(project);
  });
  const Tab = TABS[tab];
  return (
    <StepPanel title="Review" footer={<ExportBar project={project} />}>
      <div className="unit-switch">
        <Segmented
          label="Show lengths in"
          value={project.settings.unit}
          choices={UNIT_CHOICES}
          onChange={(unit) => changeSettings({ unit })}
        />
      </div>
      <Standing project={project} />
      <ModelNotices project={project} />
      <Segmented label="Task" value={tab} choices={TAB_CHOICES} onChange={setTab} />
      <Tab project={project} />
    </StepPanel>
  );
}

export function ReviewStep(): ReactElement {
  const { project } = useProject();
  return project ? <ReviewPanel key={project.id} project={project} /> : <NoCloud title="Review" />;
}
