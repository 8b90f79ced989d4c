import { SkipForward } from 'lucide-react';
import type { ReactElement } from 'react';
import { useShortcut } from '../../shell/shortcuts.ts';
import { useSession } from '../../station/session.ts';
import { Button } from '../../ui/button.tsx';
import { useBusyBesidesFits } from './capture.ts';
import { scanNow, useScanForm } from './scan-form.ts';

/** During a series, on every page: one key scans, models and files the next specimen. */
export function NextSpecimen(): ReactElement | null {
  const running = useScanForm(({ series, seriesBegun }) => series && seriesBegun);
  const busy = useBusyBesidesFits();
  const fitWanted = useSession((session) => session.fitWanted);
  const ready = running && !busy && !fitWanted;
  useShortcut({ keys: 'N', label: 'Next specimen of a series', group: 'Scanner', enabled: ready }, scanNow);
  if (!running) return null;
  return (
    <Button icon={SkipForward} disabled={!ready} onClick={scanNow}>
      Next specimen <kbd>N</kbd>
    </Button>
  );
}
