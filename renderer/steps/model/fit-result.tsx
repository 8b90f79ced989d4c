import { type ReactElement, useMemo, useState } from 'react';
import type { FitReport } from '../../../app/fitting/fit-cloud.ts';
import { formatLength } from '../../../app/metrology/readout.ts';
import { useUnit } from '../../tools/project.ts';
import { CheckField } from '../../ui/fields.tsx';
import { QualityCard } from '../../ui/notice.tsx';
import { Facts, Fold } from '../../ui/panel.tsx';
import { useDisplay } from '../../viewport/display.ts';
import { type Overlay, useOverlay } from '../../viewport/overlays.ts';
import { methodOf } from './method-cards.tsx';

const MOST_MARKS = 5;

function MissedRegions({ report }: { report: FitReport }): ReactElement {
  const [marked, setMarked] = useState(report.quality.grade === 'poor');
  const cleaning = useDisplay((display) => display.cleaning);
  const unit = useUnit();
  const marks = useMemo((): Overlay => {
    const worst = report.missedRegions.slice(0, MOST_MARKS);
    const labels = worst.map(({ at, rms }) => ({ at, text: `${formatLength(rms, unit, 3)} RMS` }));
    return { points: worst.flatMap(({ at }) => at), labels, tone: 'danger', onTop: true };
  }, [report, unit]);
  useOverlay(marked && !cleaning ? marks : undefined);
  return <CheckField label="Mark the missed regions" value={marked} onChange={setMarked} />;
}

export function FitQuality({ report }: { report: FitReport }): ReactElement {
  return (
    <>
      <QualityCard quality={report.quality} subject={report.solid ? 'solid' : 'open surface'} />
      {report.missedRegions.length > 0 && <MissedRegions key={report.deviation.rms} report={report} />}
    </>
  );
}

export function FitDetails({ report }: { report: FitReport }): ReactElement {
  const unit = useUnit();
  const { method, degrees, controlPoints, deviation, noise, strays, notes } = report;
  return (
    <Fold title="How it was made" open>
      {notes.length > 0 && (
        <ul className="notes">
          {notes.map((note) => (
            <li key={note}>{note}</li>
          ))}
        </ul>
      )}
      <Facts
        facts={[
          ['Method', methodOf(method).title],
          ['Deviation, RMS', formatLength(deviation.rms, unit, 3)],
          ['Deviation, greatest', formatLength(deviation.max, unit, 3)],
          ['Noise of the cloud', formatLength(noise, unit, 3)],
          ['Strays left out', strays.toLocaleString('en')],
          ['Control points', `${controlPoints.toLocaleString('en')}, degree ${degrees.join(' × ')}`],
        ]}
      />
    </Fold>
  );
}
