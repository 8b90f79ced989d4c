import { Boxes, Play } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { CaptureEnd, CaptureProgress } from '../../../app/contract/devices.ts';
import type { ScanEntry } from '../../../app/contract/library.ts';
import { useBusy } from '../../station/activity.ts';
import { newScan, reconstruct } from '../../station/session.ts';
import { call } from '../../station/station.ts';
import { Button } from '../../ui/button.tsx';
import { NumberField, Segmented } from '../../ui/fields.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Facts, Section, StepPanel } from '../../ui/panel.tsx';
import { useImageUrl } from '../../ui/use-image-url.ts';
import { choicesOf, useDevices } from '../connect/devices.ts';
import { FaultNotice } from '../connect/fault-notice.tsx';
import { JogPad } from '../connect/jog-pad.tsx';
import { resumeScan, useCapture } from './capture.ts';

const KINDS = { photos: 'Photos', laser: 'Line laser', cloud: 'Distance sensor' };

function PositionQuestion({ id, lastPicture }: CaptureEnd): ReactElement {
  const { connection, settings } = useDevices(({ status }) => status) ?? {};
  const url = useImageUrl(lastPicture);
  return (
    <div className="stack">
      <Notice tone="fair" title="Where is the disk?">
        <p>
          {lastPicture
            ? 'The pictures do not tell. Turn the disk to match this last picture, or back to where the scan began.'
            : 'The position was lost. Move the disk and the sensor back to where the scan began.'}
        </p>
      </Notice>
      {url && <img className="last-picture" src={url} alt="The last frame that was kept" />}
      {connection && settings && <JogPad layout={settings.layout} connection={connection} />}
      {lastPicture && <Button onClick={() => resumeScan(id, 'last')}>It is as in this picture</Button>}
      <Button onClick={() => resumeScan(id, 'start')}>It is back at the start</Button>
    </div>
  );
}

function Unfinished({ scan }: { scan: ScanEntry }): ReactElement {
  const [progress, setProgress] = useState<CaptureProgress>();
  const lost = useCapture((capture) => capture.lost);
  useEffect(() => void call('capture.progress', { id: scan.id }).then(setProgress, () => {}), [scan]);
  if (lost?.id === scan.id) return <PositionQuestion {...lost} />;
  return (
    <Notice title="This scan is not finished">
      {progress && (
        <p>
          {progress.done} of {progress.total} {progress.plan.mode === 'sensor' ? 'rings' : 'stops'} are kept.
        </p>
      )}
      <p>Leave the object where it is on the disk, and press Resume.</p>
    </Notice>
  );
}

/** A scan that has stopped early, or has no cloud yet. */
export function OpenScanPanel({ scan }: { scan: ScanEntry }): ReactElement {
  const [of, setOf] = useState<'height' | 'width'>('height');
  const [mm, setMm] = useState<number>();
  const busy = useBusy();
  const needsLength = !scan.hasRig && scan.kind === 'photos';
  const knownLength = needsLength && mm !== undefined ? { of, mm } : undefined;
  const footer = (
    <>
      {scan.unfinished && (
        <Button tone="primary" icon={Play} disabled={busy} onClick={() => resumeScan(scan.id)}>
          Resume
        </Button>
      )}
      {scan.frames > 0 && (
        <Button
          tone={scan.unfinished ? 'plain' : 'primary'}
          icon={Boxes}
          disabled={busy || (needsLength && !knownLength)}
          onClick={() => reconstruct(scan.id, { knownLength })}
        >
          {scan.unfinished ? 'Reconstruct what there is' : 'Reconstruct'}
        </Button>
      )}
      <Button tone="quiet" disabled={busy} onClick={newScan}>
        New scan
      </Button>
    </>
  );
  const facts: [string, string][] = [
    ['Method', KINDS[scan.kind]],
    ['Frames', String(scan.frames)],
    ['Calibration', scan.hasRig ? 'In the scan' : 'None'],
  ];
  return (
    <StepPanel
      title="Scan"
      lead={`“${scan.id}” has ${scan.unfinished ? 'stopped early' : 'been captured'}.`}
      footer={footer}
    >
      {scan.unfinished && <FaultNotice />}
      {scan.unfinished && <Unfinished scan={scan} />}
      {scan.frames > 0 && <Facts facts={facts} />}
      {needsLength && scan.frames > 0 && (
        <Section title="Scale">
          <p className="muted">These photos have no calibration. Measure the object once, and the rest follows.</p>
          <Segmented
            label="What you measured"
            value={of}
            choices={choicesOf({ height: 'Its height', width: 'Its width' })}
            onChange={setOf}
          />
          <NumberField label="Known length" unit="mm" min={0.01} value={mm} onChange={setMm} />
        </Section>
      )}
    </StepPanel>
  );
}
