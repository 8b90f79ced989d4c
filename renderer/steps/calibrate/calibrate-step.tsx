import { ArrowRight } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import { newScan } from '../../station/session.ts';
import { Button } from '../../ui/button.tsx';
import { StepPanel } from '../../ui/panel.tsx';
import { useDevices } from '../connect/devices.ts';
import { BoardPage } from './board-page.tsx';
import { DiskPage } from './disk-page.tsx';
import { LensPage } from './lens-page.tsx';
import { ResultPage } from './result-page.tsx';
import { loadCurrent, stopTakingViews, useWizard } from './wizard.ts';

function NoCamera(): ReactElement {
  const footer = (
    <Button tone="primary" icon={ArrowRight} onClick={newScan}>
      Go on to Scan
    </Button>
  );
  return (
    <StepPanel title="Calibrate" footer={footer}>
      <p>A distance sensor needs no board. Its range and its position are set in the Connect step.</p>
    </StepPanel>
  );
}

export function CalibrateStep(): ReactElement {
  const { page, candidate } = useWizard();
  const layout = useDevices(({ settings }) => settings?.layout ?? 'camera');
  useEffect(() => {
    void loadCurrent();
    // Taking views goes on until a board is shown, and would keep the scanner from the other steps.
    return stopTakingViews;
  }, []);
  if (layout !== 'camera') return <NoCamera />;
  if (page === 'lens') return <LensPage />;
  if (page === 'disk') return <DiskPage />;
  return page === 'result' && candidate ? <ResultPage candidate={candidate} /> : <BoardPage />;
}
