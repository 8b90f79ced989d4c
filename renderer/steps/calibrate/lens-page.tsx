import { ArrowRight } from 'lucide-react';
import type { ReactElement } from 'react';
import { LEAST_VIEWS } from '../../../app/calibration/board.ts';
import { type LiveSighting, WANTED_VIEWS } from '../../../app/calibration/view-picker.ts';
import { useBusy } from '../../station/activity.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Facts } from '../../ui/panel.tsx';
import { useImageUrl } from '../../ui/use-image-url.ts';
import { LiveView } from '../connect/live-view.tsx';
import { CoverageCells } from './coverage-cells.tsx';
import { stopTakingViews, TAKING_VIEWS, takeViews, turnTo, useWizard, type Wizard } from './wizard.ts';
import { WizardPage } from './wizard-page.tsx';

const NOTICES = {
  kept: { tone: 'good', title: 'View taken' },
  waiting: { tone: 'info', title: 'Board found' },
  lost: { tone: 'fair', title: 'Board not found' },
} as const;

function Overlay({
  live: { size, coverage, corners, state, picture },
  running,
}: {
  live: LiveSighting;
  running: boolean;
}): ReactElement {
  const url = useImageUrl(picture);
  return (
    <svg
      viewBox={`0 0 ${size.width} ${size.height}`}
      role="img"
      aria-label="The board's corners, and where it has been"
    >
      {running && url && <image href={url} {...size} />}
      <CoverageCells coverage={coverage} size={size} />
      {running &&
        corners?.map(([u, v]) => (
          <circle key={`${u},${v}`} className={state} cx={u + 0.5} cy={v + 0.5} r={size.width / 200} />
        ))}
    </svg>
  );
}

function leaveFor(page: Wizard['page']): void {
  stopTakingViews();
  turnTo(page);
}

export function LensPage(): ReactElement {
  const live = useWizard((wizard) => wizard.live);
  const running = useBusy(TAKING_VIEWS);
  const views = live?.views ?? 0;
  const footer = (
    <>
      <Button tone="primary" icon={ArrowRight} disabled={views < LEAST_VIEWS} onClick={() => leaveFor('disk')}>
        {running ? 'Enough views' : 'Go on to the disk'}
      </Button>
      <Button tone="quiet" onClick={() => leaveFor('board')}>
        Back
      </Button>
    </>
  );
  const stage = (
    <div className="board-view">
      <LiveView />
      {live && <Overlay live={live} running={running} />}
    </div>
  );
  return (
    <WizardPage
      lead="Hold the board before the camera, tilted by about 30°, and rest it in one place after another. Views are taken by themselves."
      footer={footer}
      stage={stage}
    >
      <div className="stack">
        <progress value={views} max={WANTED_VIEWS} aria-label="Views taken" />
        <Facts
          facts={[
            ['Views', views < WANTED_VIEWS ? `${views} of ${WANTED_VIEWS}` : views],
            ['Picture covered', `${Math.round(100 * (live?.coverage.share ?? 0))} %`],
          ]}
        />
      </div>
      {live && (running || (views < LEAST_VIEWS && live.state === 'lost')) && (
        <Notice {...NOTICES[live.state]}>
          <p>{live.hint}</p>
        </Notice>
      )}
      {!running && <Button onClick={takeViews}>Take the views again</Button>}
    </WizardPage>
  );
}
