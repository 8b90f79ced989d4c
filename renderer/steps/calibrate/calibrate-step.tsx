import type { ReactElement } from 'react';
import { StepPanel } from '../../ui/panel.tsx';

export function CalibrateStep(): ReactElement {
  return <StepPanel title="Calibrate">UNBUILT</StepPanel>;
}
