import type { ReactElement } from 'react';
import type { Model } from '../../../app/fitting/model.ts';
import { decodeModel, MODEL_EXTENSION } from '../../../app/formats/model-file.ts';
import { fitOf, fitOpenScan } from '../../fitting/model.ts';
import { showError } from '../../station/activity.ts';
import { pickFiles } from '../../station/files.ts';
import { takeTool } from '../../tools/actions.ts';
import type { OpenProject } from '../../tools/project.ts';
import { Button } from '../../ui/button.tsx';

/** Moves an existing surface to the points that are there now, keeping its shape where they say nothing. */
export function UpdateModel({ project, disabled }: { project: OpenProject; disabled: boolean }): ReactElement {
  const own = fitOf(project)?.model;
  const update = (base: Model): Promise<void> => {
    takeTool(undefined);
    return fitOpenScan({ method: 'surface', toleranceMm: project.settings.toleranceMm, base });
  };
  const updateFromFile = async (): Promise<void> => {
    const [file] = await pickFiles({ extensions: [MODEL_EXTENSION] });
    if (file) await update(decodeModel(new Uint8Array(await file.arrayBuffer()), file.name));
  };
  return (
    <>
      <p className="muted">
        Starts from an earlier surface and moves it to these points. It must lie in the same frame; where there are no
        points it keeps its shape.
      </p>
      <div className="row wrap">
        <Button disabled={disabled || !own} onClick={() => own && update(own)}>
          Update this model
        </Button>
        <Button disabled={disabled} onClick={() => updateFromFile().catch(showError)}>
          From a file…
        </Button>
      </div>
    </>
  );
}
