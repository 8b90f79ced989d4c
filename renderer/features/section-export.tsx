import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import type { DrawingFormat } from '../../app/fitting/slicing/drawing.ts';
import { safeFileName } from '../../app/formats/file-name.ts';
import { gather } from '../../app/geometry/cloud.ts';
import type { Plane } from '../../app/geometry/vec3.ts';
import { useModel } from '../fitting/model.ts';
import { runInWorker } from '../fitting/run-in-worker.ts';
import { runActivity } from '../station/activity.ts';
import { saveFile } from '../station/files.ts';
import type { OpenProject } from '../tools/project.ts';
import { Button } from '../ui/button.tsx';

/** Saves the cut through the model as a drawing, or the cut through the cloud while there is no model. */
export function SectionExport({
  project: { id, edited },
  plane,
}: {
  project: OpenProject;
  plane: Plane;
}): ReactElement {
  const mesh = useModel()?.shown.mesh;
  const save = (format: DrawingFormat): Promise<unknown> =>
    runActivity('Drawing the section', async (watcher) => {
      const source = mesh
        ? { positions: mesh.positions, triangles: mesh.triangles }
        : { positions: gather(edited.cloud.positions, 3, edited.kept) };
      const bytes = await runInWorker('section', { source, plane, format, title: id }, watcher);
      await saveFile(`${safeFileName(id)} section.${format}`, bytes);
    });
  return (
    <div className="row">
      {(['dxf', 'svg'] as const).map((format) => (
        <Button key={format} className="grow" icon={Download} onClick={() => void save(format)}>
          Save {format.toUpperCase()}
        </Button>
      ))}
    </div>
  );
}
