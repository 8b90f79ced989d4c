import { X } from 'lucide-react';
import type { ReactElement } from 'react';
import { countOf } from '../../app/geometry/cloud.ts';
import { type Activity, dismissToast, useActivities } from '../station/activity.ts';
import { useSession } from '../station/session.ts';
import { useHost } from '../station/station.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';

function Running({ title, progress, cancel }: Activity): ReactElement {
  return (
    <div className="activity row">
      <strong>{title}</strong>
      <progress value={progress?.fraction ?? 0} aria-label={title} />
      <Button onClick={cancel}>Cancel</Button>
      <span className="muted">{progress && `${Math.round(100 * progress.fraction)} % · ${progress.stage}`}</span>
    </div>
  );
}

export function StatusBar(): ReactElement {
  const activities = useActivities((state) => state.activities);
  const points = useSession(({ stored, liveParts }) =>
    (liveParts.length > 0 || !stored ? liveParts : [stored.cloud]).reduce((sum, part) => sum + countOf(part), 0),
  );
  const { info, lost } = useHost();
  return (
    <footer className="status-bar">
      <div className="row grow">
        {activities.map((activity) => (
          <Running key={activity.id} {...activity} />
        ))}
        {activities.length === 0 && <span className="muted">{lost ? 'Not connected to the station' : 'Ready'}</span>}
      </div>
      {points > 0 && <span className="muted">{points.toLocaleString('en')} points</span>}
      {info && <span className="muted">Turnstone {info.version}</span>}
    </footer>
  );
}

export function Toasts(): ReactElement {
  const toasts = useActivities((state) => state.toasts);
  const lost = useHost((state) => state.lost);
  return (
    <section className="toasts" aria-label="Messages">
      {toasts.map(({ id, tone, text }) => (
        <Notice key={id} tone={tone === 'error' ? 'poor' : tone}>
          <p>{text}</p>
          <IconButton icon={X} label="Dismiss" onClick={() => dismissToast(id)} />
        </Notice>
      ))}
      {lost && <Notice tone="poor">{lost} Your scans are safe in the library.</Notice>}
    </section>
  );
}
