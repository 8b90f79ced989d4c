import type { ReactElement } from 'react';
import { StepPanel } from '../../ui/panel.tsx';

export function ReviewStep(): ReactElement {
  return <StepPanel title="Review">UNBUILT</StepPanel>;
}
