import { Box, FolderOpen, ScanLine } from 'lucide-react';
import type { ReactElement } from 'react';
import { chooseClouds } from '../../library/import.ts';
import { goTo, useSession } from '../../station/session.ts';
import { Button } from '../../ui/button.tsx';
import { EmptyState, StepPanel } from '../../ui/panel.tsx';

/** What the Model and Review steps show until a cloud is open. */
export function NoCloud({ title }: { title: string }): ReactElement {
  const opening = useSession(({ stored }) => stored !== undefined);
  const scan = useSession((session) => session.scan);
  const text = scan
    ? 'This scan has no cloud yet. Reconstruct it in the Scan step.'
    : 'Scan an object, open a scan from the library, or import a point cloud.';
  return (
    <StepPanel title={title}>
      {opening ? (
        <p className="muted">Opening the scan…</p>
      ) : (
        <EmptyState icon={Box} title="No cloud is open" text={text}>
          <Button icon={ScanLine} onClick={() => goTo('scan')}>
            Go to Scan
          </Button>
          <Button icon={FolderOpen} onClick={chooseClouds}>
            Import cloud
          </Button>
        </EmptyState>
      )}
    </StepPanel>
  );
}
