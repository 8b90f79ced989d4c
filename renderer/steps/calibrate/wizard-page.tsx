import './calibrate.css';
import type { ReactElement, ReactNode } from 'react';
import { OnStage } from '../../shell/stage.tsx';
import { Notice } from '../../ui/notice.tsx';
import { StepPanel } from '../../ui/panel.tsx';
import { FaultNotice } from '../connect/fault-notice.tsx';
import { PAGES, useWizard } from './wizard.ts';

interface Props {
  lead: string;
  footer: ReactNode;
  stage: ReactNode;
  children: ReactNode;
}

export function WizardPage({ lead, footer, stage, children }: Props): ReactElement {
  const { page, problem } = useWizard();
  return (
    <StepPanel title="Calibrate" footer={footer}>
      <ol className="wizard-trail" aria-label="Stages of the calibration">
        {Object.entries(PAGES).map(([id, name]) => (
          <li key={id} aria-current={id === page ? 'step' : undefined}>
            {name}
          </li>
        ))}
      </ol>
      <p>{lead}</p>
      <FaultNotice />
      {problem && <Notice tone="poor">{problem}</Notice>}
      {children}
      <OnStage cover>{stage}</OnStage>
    </StepPanel>
  );
}
