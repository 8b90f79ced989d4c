import type { ReactElement } from 'react';
import { fitOf, isOutdated, OPENING, prepareModel, useModel } from '../../fitting/model.ts';
import { useBusy } from '../../station/activity.ts';
import type { OpenProject } from '../../tools/project.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';

/** Says what could not be reopened, and when the model no longer answers to the cloud. */
export function ModelNotices({ project }: { project: OpenProject }): ReactElement {
  const fit = fitOf(project);
  const moved = project.fit && !fit;
  const drawn = useModel() !== undefined;
  const opening = useBusy(OPENING);
  return (
    <>
      {project.problems.map((problem) => (
        <Notice key={problem} tone="fair" title="Not reopened">
          {problem}
        </Notice>
      ))}
      {moved && (
        <Notice tone="fair">The cloud was turned or scaled after the model was made. Fit it again, or undo.</Notice>
      )}
      {!moved && isOutdated(project) && (
        <Notice tone="fair">The points have changed since the model was made. Fit it again.</Notice>
      )}
      {fit && !drawn && !opening && <Button onClick={() => prepareModel(project, fit)}>Show the model</Button>}
    </>
  );
}
