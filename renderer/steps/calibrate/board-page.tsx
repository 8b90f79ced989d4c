import { ArrowRight, Download, Printer, Upload } from 'lucide-react';
import type { ReactElement } from 'react';
import { rigFacts } from '../../../app/calibration/describe.ts';
import { printableBoard } from '../../../app/calibration/printable-board.ts';
import { verdictOf } from '../../../app/calibration/stored-verdict.ts';
import type { Rig } from '../../../app/scan/rig.ts';
import { showError } from '../../station/activity.ts';
import { saveFile } from '../../station/files.ts';
import { newScan } from '../../station/session.ts';
import { Button } from '../../ui/button.tsx';
import { NumberField, type NumberFieldProps } from '../../ui/fields.tsx';
import { Notice, QualityCard } from '../../ui/notice.tsx';
import { Facts, Fold, Section } from '../../ui/panel.tsx';
import { useDevices } from '../connect/devices.ts';
import { LiveView } from '../connect/live-view.tsx';
import { importCalibration, takeViews, turnTo, useWizard, wholeBoard } from './wizard.ts';
import { WizardPage } from './wizard-page.tsx';

const FIELDS: Record<'columns' | 'rows' | 'square' | 'height', Omit<NumberFieldProps, 'value' | 'onChange'>> = {
  columns: { label: 'Corners across', min: 2, max: 100, whole: true },
  rows: { label: 'Corners up', min: 2, max: 100, whole: true, help: 'Count the corners where four squares meet.' },
  square: { label: 'Square', unit: 'mm', min: 0.5, max: 200 },
  height: { label: 'Height', unit: 'mm', min: 0, max: 1000, help: 'From the disk to the lowest row of those corners.' },
};

function BoardFields(): ReactElement {
  const board = useWizard((wizard) => wizard.board);
  const whole = wholeBoard(board);
  return (
    <>
      {(Object.keys(FIELDS) as (keyof typeof FIELDS)[]).map((key) => (
        <NumberField
          key={key}
          {...FIELDS[key]}
          value={board[key]}
          onChange={(value) => useWizard.setState({ board: { ...board, [key]: value } })}
        />
      ))}
      <Button
        icon={Printer}
        disabled={!whole}
        onClick={() => whole && saveFile('board.pdf', printableBoard(whole)).catch(showError)}
      >
        Save the board to print
      </Button>
    </>
  );
}

function InUse({ rig }: { rig: Rig }): ReactElement {
  const verdict = verdictOf(rig);
  const exportRig = (): Promise<void> =>
    saveFile('rig.json', new TextEncoder().encode(JSON.stringify(rig, null, 2))).catch(showError);
  return (
    <div className="stack">
      {verdict ? (
        <QualityCard quality={verdict.quality} subject="calibration" />
      ) : (
        <Notice title="Calibrated">This rig came with its calibration.</Notice>
      )}
      <Fold title="Calibration in use">
        <Facts
          facts={[
            ...(verdict ? [['Made', new Date(verdict.date).toLocaleString()] as [string, string]] : []),
            ...rigFacts(rig),
          ]}
        />
        <Button icon={Download} onClick={exportRig}>
          Export rig.json
        </Button>
      </Fold>
    </div>
  );
}

export function BoardPage(): ReactElement {
  const { board, saved, justSaved } = useWizard();
  const busy = useDevices(({ status }) => status?.activity !== undefined);
  const blocked = busy || !wholeBoard(board);
  const footer = justSaved ? (
    <>
      <Button tone="primary" icon={ArrowRight} onClick={newScan}>
        Go on to Scan
      </Button>
      <Button tone="quiet" onClick={() => turnTo('board')}>
        Calibrate again
      </Button>
    </>
  ) : (
    <>
      <Button tone="primary" icon={ArrowRight} disabled={blocked} onClick={takeViews}>
        Start
      </Button>
      {saved && (
        <Button tone="quiet" disabled={blocked} onClick={() => turnTo('disk', { keepLens: true })}>
          Keep the lens; redo disk and lasers
        </Button>
      )}
    </>
  );
  return (
    <WizardPage
      lead={
        saved
          ? 'Calibrate again whenever the camera or a laser has moved.'
          : 'Print the board, glue it to something flat, and check its sizes with a ruler.'
      }
      footer={footer}
      stage={<LiveView />}
    >
      {saved && <InUse rig={saved} />}
      {!justSaved && (
        <>
          <Section title="Chessboard">
            <BoardFields />
          </Section>
          <Button tone="quiet" icon={Upload} disabled={busy} onClick={importCalibration}>
            Import from Horus or a rig.json
          </Button>
        </>
      )}
    </WizardPage>
  );
}
