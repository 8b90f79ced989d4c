import { type ReactElement, useEffect, useState } from 'react';
import { naturalOrder } from '../../app/formats/file-name.ts';
import { showError, useBusy } from '../station/activity.ts';
import { call } from '../station/station.ts';
import type { OpenProject } from '../tools/project.ts';
import { Button } from '../ui/button.tsx';
import { type Choice, NumberField, SelectField } from '../ui/fields.tsx';
import { alignWith, type Means } from './merge.ts';

const MEANS: Choice<Means>[] = [
  { value: 'shape', label: 'Shape and colour' },
  { value: 'points', label: 'Three point pairs' },
  { value: 'spheres', label: 'Reference spheres' },
];

export function AlignScans({ project }: { project: OpenProject }): ReactElement {
  const [others, setOthers] = useState<string[]>([]);
  const [chosen, setChosen] = useState<string>();
  const [means, setMeans] = useState<Means>('shape');
  const [diameter, setDiameter] = useState<number>();
  const busy = useBusy();
  useEffect(() => {
    call('library.list', {}).then(
      (entries) =>
        setOthers(entries.flatMap(({ id, hasCloud }) => (hasCloud && id !== project.id ? id : [])).sort(naturalOrder)),
      showError,
    );
  }, [project.id]);
  if (others.length === 0) return <p className="muted">The library has no other cloud. Scan or import one first.</p>;
  const other = chosen ?? others[0];
  return (
    <>
      <SelectField
        label="Other scan"
        value={other}
        onChange={setChosen}
        choices={others.map((id) => ({ value: id, label: id }))}
      />
      <SelectField label="Align by" value={means} onChange={setMeans} choices={MEANS} />
      {means === 'spheres' && (
        <NumberField label="Sphere diameter" unit="mm" min={0.1} value={diameter} onChange={setDiameter} />
      )}
      <Button
        disabled={busy || (means === 'spheres' && !diameter)}
        onClick={() => alignWith(project, other, means, diameter).catch(showError)}
      >
        Align and merge
      </Button>
    </>
  );
}
