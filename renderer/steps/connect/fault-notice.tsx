import { Cable } from 'lucide-react';
import type { ReactElement } from 'react';
import { showError } from '../../station/activity.ts';
import { call } from '../../station/station.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { useDevices } from './devices.ts';

/** The virtual rig's cable, to rehearse a fault with. */
export function CableButton(): ReactElement {
  const { cablePulled = false, connection } = useDevices(({ status }) => status) ?? {};
  return (
    <Button
      icon={Cable}
      disabled={!connection && !cablePulled}
      onClick={() => call('devices.pullCable', { pulled: !cablePulled }).catch(showError)}
    >
      {cablePulled ? 'Plug the cable in' : 'Pull the cable'}
    </Button>
  );
}

export function FaultNotice(): ReactElement | null {
  const { fault, cablePulled } = useDevices(({ status }) => status) ?? {};
  if (!fault) return null;
  return (
    <div className="stack">
      <Notice tone="poor" title="The scanner needs attention">
        <p>{fault}</p>
      </Notice>
      {cablePulled && <CableButton />}
    </div>
  );
}
