import { Download } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { create } from 'zustand';
import type { OfferedFormat } from '../../../app/contract/cad.ts';
import type { StoredFit } from '../../../app/contract/project.ts';
import { EXPORT_FORMATS, type ExportOptions, type FormatId } from '../../../app/formats/export-formats.ts';
import { writeCloudPly } from '../../../app/formats/write-cloud.ts';
import { selectPoints } from '../../../app/geometry/cloud.ts';
import { fitOf, type OpenModel, useModel } from '../../fitting/model.ts';
import { useShortcut } from '../../shell/shortcuts.ts';
import { runActivity, showError, useBusy } from '../../station/activity.ts';
import { saveFile } from '../../station/files.ts';
import { call } from '../../station/station.ts';
import type { OpenProject } from '../../tools/project.ts';
import { Button } from '../../ui/button.tsx';
import { SelectField } from '../../ui/fields.tsx';
import { LengthField } from '../../viewport/slider-field.tsx';

const EXPORTING = 'Exporting';
const TAKES_CLOUD: FormatId[] = ['html', 'glb', 'ply'];
const CLOUD = { value: 'cloud', label: 'Point cloud (PLY)' } as const;
const COLOURS = [
  { value: 'cloud', label: 'As scanned' },
  { value: 'deviation', label: 'Deviation' },
] as const;

type Choice = Pick<ExportOptions, 'chordMm' | 'elementMm' | 'colour'> & { format: FormatId | 'cloud' };

/** It outlasts the open scan, so that a series is written alike. */
const useChoice = create<Choice>(() => ({ format: 'step' }));

function exportModel(
  { id, settings, edited, stored }: OpenProject,
  fit: StoredFit,
  model: OpenModel | undefined,
  format: OfferedFormat,
): void {
  const { format: _chosen, ...options } = useChoice.getState();
  const { unit, density, bandMm, requiredShare } = settings;
  const fileName = `${id}.${format.extensions[0]}`;
  const points = model &&
    TAKES_CLOUD.includes(format.id) && { cloud: selectPoints(edited.cloud, model.indices), distances: model.distances };
  const input = {
    name: id,
    scanId: id,
    fileName,
    model: fit.model,
    report: fit.report,
    request: fit.request,
    options: { ...options, colour: stored.cloud.colours && options.colour, unit, density, bandMm, requiredShare },
    ...points,
  };
  void runActivity(EXPORTING, async (watcher) => saveFile(fileName, await call('cad.export', input, watcher)));
}

function exportCloud({ id, edited }: OpenProject): void {
  saveFile(`${id} cloud.ply`, writeCloudPly(selectPoints(edited.cloud, edited.kept))).catch(showError);
}

function Options({ format, coloured }: { format: OfferedFormat; coloured: boolean }): ReactElement {
  const { chordMm, elementMm, colour = 'cloud' } = useChoice();
  const field = { placeholder: 'automatic', min: 0 };
  return (
    <>
      {format.kind === 'mesh' && (
        <LengthField
          {...field}
          label="Chord error"
          value={chordMm}
          onChange={(typed) => useChoice.setState({ chordMm: typed || undefined })}
        />
      )}
      {format.kind === 'elements' && (
        <LengthField
          {...field}
          label="Element size"
          value={elementMm}
          onChange={(typed) => useChoice.setState({ elementMm: typed || undefined })}
        />
      )}
      {format.kind === 'mesh' && TAKES_CLOUD.includes(format.id) && coloured && (
        <SelectField
          label="Colours"
          choices={COLOURS}
          value={colour}
          onChange={(chosen) => useChoice.setState({ colour: chosen })}
        />
      )}
    </>
  );
}

export function ExportBar({ project }: { project: OpenProject }): ReactElement {
  const [offered, setOffered] = useState<OfferedFormat[]>(EXPORT_FORMATS);
  useEffect(() => void call('cad.formats', {}).then(setOffered, showError), []);
  const chosen = useChoice((choice) => choice.format);
  const fit = fitOf(project);
  const model = useModel();
  const formats = fit ? offered : [];
  const format = formats.find(({ id }) => id === chosen);
  const needsSolid = format?.kind === 'elements' && !fit?.model.solid;
  const obstacle =
    format?.unavailable ?? (needsSolid ? 'Tetrahedra need a solid, and this model is an open surface.' : undefined);
  const waiting = format !== undefined && TAKES_CLOUD.includes(format.id) && !model;
  const enabled = !useBusy(EXPORTING) && !obstacle && !waiting;
  const run = (): void => (fit && format ? exportModel(project, fit, model, format) : exportCloud(project));
  useShortcut({ keys: 'Mod+E', label: 'Export', group: 'Review', menu: 'export', enabled }, run);
  return (
    <>
      <SelectField
        label="Format"
        help={obstacle ?? `${format?.summary ?? 'The cleaned points, with their colours and normals'}.`}
        choices={[...formats.map(({ id, title }) => ({ value: id, label: title })), CLOUD]}
        value={(format?.id ?? 'cloud') as Choice['format']}
        onChange={(id) => useChoice.setState({ format: id })}
      />
      {format && <Options format={format} coloured={project.stored.cloud.colours !== undefined} />}
      <Button tone="primary" icon={Download} disabled={!enabled} onClick={run}>
        Export
      </Button>
    </>
  );
}
