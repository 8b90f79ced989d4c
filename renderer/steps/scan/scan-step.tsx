import type { ReactElement } from 'react';
import { StepPanel } from '../../ui/panel.tsx';

export function ScanStep(): ReactElement {
  return <StepPanel title="Scan">UNBUILT</StepPanel>;
}
