import { RotateCw } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import { useActivities } from '../../station/activity.ts';
import { call } from '../../station/station.ts';
import { Button } from '../../ui/button.tsx';
import { CheckField, NumberField } from '../../ui/fields.tsx';
import { Section } from '../../ui/panel.tsx';
import { LASER_NAMES, toggled, useDevices } from '../connect/devices.ts';
import { LiveView } from '../connect/live-view.tsx';
import { MEASURING, measure, turnTo, useWizard, wholeBoard } from './wizard.ts';
import { WizardPage } from './wizard-page.tsx';

function Placement(): ReactElement {
  return (
    <svg
      className="placement"
      viewBox="0 0 260 132"
      role="img"
      aria-label="From above: the board stands between the centre of the disk and the camera"
    >
      <circle cx="78" cy="66" r="62" className="disk" />
      <path d="M73 66h10M78 61v10M216 60l-10-6v24l10-6M216 56h26v20h-26z" />
      <path d="M200 66h-92" strokeDasharray="3 4" />
      <path d="M100 18v96" className="board" />
      <text x="54" y="90">
        centre
      </text>
      <text x="106" y="58">
        board
      </text>
      <text x="206" y="96">
        camera
      </text>
    </svg>
  );
}

/** On the virtual rig nobody can place the board. It is only for show, so a refusal does not matter. */
function useVirtualBoard(): void {
  const idle = useDevices(
    ({ status }) => status?.settings.camera.kind === 'virtual' && status.connection !== undefined && !status.activity,
  );
  useEffect(() => {
    if (!idle) return;
    call('calibration.standBoard', { board: wholeBoard(useWizard.getState().board) }).catch(() => {});
    return () => void call('calibration.standBoard', {}).catch(() => {});
  }, [idle]);
}

export function DiskPage(): ReactElement {
  const { lasers, radius, keepLens } = useWizard();
  useVirtualBoard();
  const measuring = useActivities(({ activities }) => activities.find(({ title }) => title === MEASURING));
  const busy = useDevices(({ status }) => status?.activity !== undefined) || measuring !== undefined;
  const footer = (
    <>
      <Button tone="primary" icon={RotateCw} disabled={busy || radius === undefined} onClick={measure}>
        Calibrate
      </Button>
      <Button tone="quiet" disabled={busy} onClick={() => turnTo(keepLens ? 'board' : 'lens')}>
        Back
      </Button>
    </>
  );
  return (
    <WizardPage
      lead="Stand the board on the disk, facing the camera, about 30 mm in front of the centre. The disk will turn it to both sides and the lasers will light."
      footer={footer}
      stage={<LiveView />}
    >
      <Placement />
      {measuring ? (
        <div className="stack">
          <strong>{measuring.progress?.stage ?? 'Looking for the board'}</strong>
          <progress value={measuring.progress?.fraction ?? 0} aria-label="Calibrated so far" />
        </div>
      ) : (
        <Section title="This rig has">
          {LASER_NAMES.map((name, laser) => (
            <CheckField
              key={name}
              label={name}
              value={lasers.includes(laser)}
              onChange={(on) => useWizard.setState({ lasers: toggled(lasers, laser, on) })}
            />
          ))}
          <NumberField
            label="Disk radius"
            unit="mm"
            min={5}
            max={2000}
            value={radius}
            onChange={(value) => useWizard.setState({ radius: value })}
          />
        </Section>
      )}
    </WizardPage>
  );
}
