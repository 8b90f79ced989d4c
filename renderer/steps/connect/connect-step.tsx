import type { ReactElement } from 'react';
import { StepPanel } from '../../ui/panel.tsx';

export function ConnectStep(): ReactElement {
  return <StepPanel title="Connect">UNBUILT</StepPanel>;
}
