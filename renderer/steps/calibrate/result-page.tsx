import { Check } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { residualFacts, rigFacts } from '../../../app/calibration/describe.ts';
import { verdictOf } from '../../../app/calibration/stored-verdict.ts';
import type { Candidate } from '../../../app/contract/calibration.ts';
import { Button } from '../../ui/button.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { QualityCard } from '../../ui/notice.tsx';
import { Facts, Fold, Section } from '../../ui/panel.tsx';
import { LiveView } from '../connect/live-view.tsx';
import { ReportView } from './report-view.tsx';
import { saveCandidate, turnTo } from './wizard.ts';
import { WizardPage } from './wizard-page.tsx';

const discard = (): void => turnTo('board', { candidate: undefined });

function Confirmation({ objection, onClose }: { objection: string; onClose(): void }): ReactElement {
  const actions = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button tone="danger" onClick={() => saveCandidate(true).then(onClose)}>
        Save it anyway
      </Button>
    </>
  );
  return (
    <Dialog title="Save this calibration?" onClose={onClose} actions={actions}>
      <p>{objection} New scans will be measured with it.</p>
    </Dialog>
  );
}

export function ResultPage({ candidate: { rig, report, objection } }: { candidate: Candidate }): ReactElement {
  const [asking, setAsking] = useState(false);
  const quality = verdictOf(rig)?.quality;
  const footer = (
    <>
      <Button
        tone={objection ? 'plain' : 'primary'}
        icon={Check}
        onClick={() => (objection ? setAsking(true) : saveCandidate(false))}
      >
        Save
      </Button>
      <Button tone={objection ? 'primary' : 'quiet'} onClick={discard}>
        Discard
      </Button>
    </>
  );
  return (
    <WizardPage
      lead={objection ?? 'Save it to scan with it.'}
      footer={footer}
      stage={report ? <ReportView report={report} size={rig.camera} /> : <LiveView />}
    >
      {quality && <QualityCard quality={quality} subject="calibration" />}
      {report && (
        <Section title="Fit">
          <Facts facts={residualFacts(report)} />
        </Section>
      )}
      <Fold title="The rig as measured" open={!report}>
        <Facts facts={rigFacts(rig)} />
      </Fold>
      {asking && objection && <Confirmation objection={objection} onClose={() => setAsking(false)} />}
    </WizardPage>
  );
}
