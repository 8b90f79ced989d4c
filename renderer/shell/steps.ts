import { Box, Crosshair, type LucideIcon, Plug, Ruler, ScanLine } from 'lucide-react';
import type { ReactElement } from 'react';
import type { StepId } from '../station/session.ts';
import { CalibrateStep } from '../steps/calibrate/calibrate-step.tsx';
import { ConnectStep } from '../steps/connect/connect-step.tsx';
import { ModelStep } from '../steps/model/model-step.tsx';
import { ReviewStep } from '../steps/review/review-step.tsx';
import { ScanStep } from '../steps/scan/scan-step.tsx';

export interface Step {
  id: StepId;
  title: string;
  icon: LucideIcon;
  Panel(): ReactElement | null;
}

export const STEPS: Step[] = [
  { id: 'connect', title: 'Connect', icon: Plug, Panel: ConnectStep },
  { id: 'calibrate', title: 'Calibrate', icon: Crosshair, Panel: CalibrateStep },
  { id: 'scan', title: 'Scan', icon: ScanLine, Panel: ScanStep },
  { id: 'model', title: 'Model', icon: Box, Panel: ModelStep },
  { id: 'review', title: 'Review', icon: Ruler, Panel: ReviewStep },
];
