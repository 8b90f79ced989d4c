import type { ReactElement } from 'react';
import { StepPanel } from '../../ui/panel.tsx';

export function ModelStep(): ReactElement {
  return <StepPanel title="Model">UNBUILT</StepPanel>;
}
