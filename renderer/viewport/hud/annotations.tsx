import { type ReactElement, useEffect, useMemo, useState } from 'react';
import { formatNumber } from '../../../app/metrology/readout.ts';
import { useShortcut } from '../../shell/shortcuts.ts';
import { useSession } from '../../station/session.ts';
import { useProject, useUnit } from '../../tools/project.ts';
import { Button } from '../../ui/button.tsx';
import type { Hit, Stage } from '../engine/stage.ts';
import type { ColourMap } from '../maps.ts';
import { type Overlay, useOverlay } from '../overlays.ts';
import { cancelPicking, type Picking, usePicking } from '../picking.ts';
import { useFrames } from '../shared-stage.ts';
import { describeValue } from './legend.tsx';

export function Labels({ stage, overlays }: { stage: Stage; overlays: Overlay[] }): ReactElement {
  useFrames(({ frame }) => frame);
  const labels = overlays.flatMap(({ labels = [], tone = 'accent' }) => labels.map((label) => ({ ...label, tone })));
  return (
    <div className="viewport-labels">
      {labels.map(({ at, text, tone }) => {
        const place = stage.project(at);
        return (
          place && (
            <span key={`${at} ${text}`} className={`viewport-label ${tone}`} style={{ left: place[0], top: place[1] }}>
              {text}
            </span>
          )
        );
      })}
    </div>
  );
}

/** The value and the coordinates under the cursor. */
export function Probe({ stage, map }: { stage: Stage; map?: ColourMap }): ReactElement | undefined {
  const [probe, setProbe] = useState<{ x: number; y: number; hit?: Hit }>();
  const unit = useUnit();
  useEffect(() => {
    const mounted = new AbortController();
    const { signal } = mounted;
    const move = ({ offsetX: x, offsetY: y, buttons }: PointerEvent): void =>
      setProbe(buttons ? undefined : { x, y, hit: stage.hit(x, y) });
    stage.canvas.addEventListener('pointermove', move, { signal });
    for (const type of ['pointerleave', 'pointerdown', 'wheel'])
      stage.canvas.addEventListener(type, () => setProbe(undefined), { signal, passive: true });
    return () => mounted.abort();
  }, [stage]);
  if (!probe?.hit) return undefined;
  const { point, value, inferred } = probe.hit;
  const reading = inferred ? 'Inferred, not measured' : map && value !== undefined && describeValue(value, map, unit);
  const translate = `${probe.x > stage.width - 240 ? 'calc(-100% - 14px)' : '14px'} ${probe.y > stage.height - 70 ? '-100%' : '14px'}`;
  return (
    <div className="probe float" role="tooltip" style={{ left: probe.x, top: probe.y, translate }}>
      {reading && <strong>{reading}</strong>}
      <span className="muted">
        {point.map((part, axis) => `${'XYZ'[axis]} ${formatNumber(part, unit)}`).join('   ')}
      </span>
    </div>
  );
}

function Prompt({ picking: { prompt, points, least, most, end } }: { picking: Picking }): ReactElement {
  const enough = points.length >= least;
  useOverlay(useMemo(() => ({ points: points.flat(), size: 11, onTop: true }), [points]));
  useShortcut({ keys: 'Escape', label: 'Stop picking', group: 'View' }, cancelPicking);
  useShortcut({ keys: 'Enter', label: 'Finish picking', group: 'View', enabled: enough }, () => end(points));
  return (
    <div className="pick-prompt float row" role="status">
      <span>{prompt}</span>
      {most > 1 && (
        <span className="muted">{least === most ? `${points.length} of ${most}` : `${points.length} picked`}</span>
      )}
      {least < most && (
        <Button disabled={!enough} onClick={() => end(points)}>
          Done
        </Button>
      )}
      <Button tone="quiet" onClick={cancelPicking}>
        Cancel
      </Button>
    </div>
  );
}

export function PickPrompt(): ReactElement | undefined {
  const { picking } = usePicking();
  return picking && <Prompt picking={picking} />;
}

useSession.subscribe(({ page }, before) => page !== before.page && cancelPicking());
useProject.subscribe(
  ({ project }, before) => project?.edited.cloud !== before.project?.edited.cloud && cancelPicking(),
);
